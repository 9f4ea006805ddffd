/** The kernels that find a place, and those that take one. */
import { describe, expect, it } from 'vitest';
import * as h from '../../src/index.js';
import { scalars } from '../../src/kernels/allocate.js';
import { argmin } from '../../src/kernels/argmin.js';
import { store } from '../../src/kernels/compute.js';
import { openGpu, runAndRead, upload, using, VARIANTS } from '../support/backends.js';
import { expectNear, randomVector, toRows, toSparse } from '../support/numbers.js';

const values = randomVector(37 * 11, 4).map((entry, k) => (entry > 0.2 || k < 11 ? 0 : entry));
const dense = h.dense({ rows: 37, cols: 11, values });

async function expectColumns(backend) {
  const [place, out, rows] = [backend.scalar(), backend.vector(37), toRows(dense)];
  for (const A of [dense, toSparse(rows)]) {
    const step = store(A.load(backend).column(place), out);
    for (const j of [0, 4, 10]) {
      backend.write(place, [j]);
      expectNear(
        (await runAndRead(backend, step, out))[0],
        rows.map((row) => row[j]),
        0,
      );
    }
  }
}

it('columns cross the shards of a matrix', () => using(() => openGpu({ longestArray: 100 }), expectColumns));

describe.each(VARIANTS)('on $name', ({ open }) => {
  it('columns equal those of the rows', () => using(open, expectColumns));

  it.each([1, 131, 100_001])('argmin of %d terms gives the first of equals', (length) =>
    using(open, async (backend) => {
      const a = randomVector(length, 7).map((entry) => Math.round(50 * entry));
      const found = scalars(backend, 'least', 'place');
      const step = argmin(backend, length, { a: upload(backend, a) }, '-abs(a)', found);
      const [[least], [place]] = await runAndRead(backend, step, found.least, found.place);
      const most = a.reduce((top, entry) => Math.max(top, Math.abs(entry)), 0);
      expect([least, place]).toEqual([-most, a.findIndex((entry) => Math.abs(entry) === most)]);
    }),
  );

  it('each set minimises as it does on the host', () =>
    using(open, async (backend) => {
      const center = randomVector(9, 1);
      const sets = [
        ...[h.simplex({ total: 2 }), h.solidSimplex(), h.l1Ball({ radius: 3 }), h.l1Ball({ center })],
        ...[h.ball({ center }), h.box({ lower: center, upper: 2 }), h.symmetricL1Ball({ size: 3 })],
      ];
      const [g, s] = [backend.vector(9), backend.vector(9)];
      for (const set of sets) {
        const { step } = set.loadLmo(backend, g, s);
        for (const slope of [randomVector(9, 2), randomVector(9, 3).map(Math.abs), new Float64Array(9)]) {
          backend.write(g, slope);
          expectNear((await runAndRead(backend, step, s))[0], set.extremePoint(slope), 1e-6);
        }
      }
    }));
});
