// Fits a classifier to a LIBSVM file, or to invented samples if no file is named.
import { readFileSync } from 'node:fs';
import { dense, logistic, minimize, solve } from 'halfspace';
import { readLibsvm } from 'halfspace/io';

/** The label follows the first two of 20 features, with some noise. */
function invent(rows = 2000, cols = 20) {
  const values = new Float64Array(rows * cols).map(() => 2 * Math.random() - 1);
  const labelOf = (_, i) => Number(3 * values[i * cols] - 2 * values[i * cols + 1] + Math.random() > 0.5);
  return { A: dense({ rows, cols, values }), labels: new Float64Array(rows).map(labelOf) };
}

const { A, labels } = process.argv[2] ? await readLibsvm(readFileSync(process.argv[2])) : invent();
const { status, message, x } = await solve(minimize({ f: logistic({ A, labels, ridge: 1 / A.rows }) }));

const scores = new Float64Array(A.rows);
A.apply(x, scores);
const positive = labels.reduce((a, b) => Math.max(a, b));
const right = scores.filter((score, i) => score > 0 === (labels[i] === positive)).length;
console.log(message);
console.log(`status ${status}; ${right} of ${A.rows} samples are classified rightly`);
