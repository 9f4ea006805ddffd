/** The host's dense algebra, against ml-matrix and against the conditions that define each answer. */
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { describe, it } from 'vitest';
import { spectrumOf, withValues } from '../../src/common/eigen.js';
import { factorLu } from '../../src/numerics/dense/lu.js';
import { Pivoting } from '../../src/numerics/dense/pivoting.js';
import { applied, square } from '../../src/numerics/dense/square.js';
import { expectNear, randomVector } from '../support/numbers.js';

const pause = () => undefined;

describe.each([1, 2, 7, 40])('of size %i', (size) => {
  const R = randomVector(size * size, size);
  const b = randomVector(size, 99);

  it.each([
    ['random', (i, j) => R[i * size + j] + R[j * size + i]],
    ['rank-one', () => 1],
    ['zero', () => 0],
    ['graded', (i, j) => 10 ** (-(i + j) / 4)],
  ])('the spectrum of a %s matrix', (_, entry) => {
    const M = square(size, entry);
    const spectrum = spectrumOf(M, size);
    const peer = new EigenvalueDecomposition(Matrix.from1DArray(size, size, M), { assumeSymmetric: true });
    expectNear(spectrum.values.toSorted(), Float64Array.from(peer.realEigenvalues).sort(), 1e-12);
    expectNear(withValues(spectrum, spectrum.values), M, 1e-12);
  });

  it('LU needs no diagonal', async () => {
    const M = square(size, (i, j) => (i === j && size > 1 ? 0 : R[i * size + j]));
    expectNear(applied(M, (await factorLu(M.slice(), size, pause))(b)), b, 1e-11);
  });

  it('pivoting solves an inclusion with kinks and bounds', async () => {
    const M = square(size, (i, j) => (i === j ? 2 : R[i * size + j] - R[j * size + i]));
    const g = { l1: 0.2, l2: 0, center: 0, tilt: 0, lower: -0.5, upper: 0.3 };
    const p = await new Pivoting(g).solve({ M, r: b, x: new Float64Array(size) }, pause);
    const shrunk = applied(M, p)
      .map((entry, j) => p[j] - entry - b[j])
      .map((z) => Math.max(-0.5, Math.min(Math.sign(z) * Math.max(Math.abs(z) - 0.2, 0), 0.3)));
    expectNear(p, shrunk, 1e-12);
  });
});
