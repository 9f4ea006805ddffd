import { dataFiles, readData } from '../../scripts/data.js';
import { type Row, type Table, time } from '../../src/benchmark/measure.js';
import { logistic, minimize, solve } from '../../src/index.js';
import { readLibsvm } from '../../src/io/index.js';
import { inChild } from '../child.js';
import { plainNewton } from '../plain-newton.js';

const TOLERANCE = 1e-9;

/** Logistic regression: the LIBSVM sets against a plain Newton method, and the memory of large sparse fits. */
export async function fitSuite(): Promise<Table[]> {
  const races: Row[] = [];
  for (const { file, reference } of dataFiles(/^libsvm\//)) {
    const { A, labels } = await readLibsvm(readData(file));
    const [ridge, positive] = [1 / A.rows, labels.reduce((a, b) => Math.max(a, b))];
    const fit = () =>
      solve(minimize({ f: logistic({ A, labels, ridge }) }), { backend: 'cpu', tolerance: TOLERANCE });
    const ours = await time(fit);
    const plain = await time(() =>
      plainNewton(
        A,
        labels.map((label) => (label === positive ? 1 : -1)),
        ridge,
        TOLERANCE,
      ),
    );
    const errorOf = ({ x }: { x: ArrayLike<number> }): number =>
      Math.abs(logistic({ A, labels, ridge }).value(x) - (reference.logisticOptimum ?? Number.NaN));
    races.push({
      ...{
        set: file,
        steps: ours.value.iterations,
        ms: ours.ms,
        'first ms': ours.firstMs,
        error: errorOf(ours.value),
      },
      ...{ 'plain steps': plain.value.steps, 'plain ms': plain.ms, 'plain error': errorOf(plain.value) },
      ratio: plain.ms / ours.ms,
    });
  }
  const fits = [10, 40, 160].map((perRow): Row => {
    const row = inChild<Row>('sparseFit', [100_000, 100_000, perRow]);
    return typeof row === 'string' ? { status: row } : row;
  });
  return [
    {
      title: 'Ridge logistic regression, against a plain Newton method on ml-matrix',
      rows: races,
      notes: [],
    },
    {
      title: '100,000 samples of 100,000 features',
      rows: fits,
      notes: ['Memory is the most that was resident after any step, beyond the data.'],
    },
  ];
}
