/** Small random programs with all that makes a solver lie. Each seed gives the same one every time. */
import { seededRandom } from '../../src/benchmark/planted.js';
import { dot, toSparse } from './numbers.js';

export function awkwardProgram(seed) {
  const random = seededRandom(seed);
  const below = (count) => Math.floor(random() * count);
  const pick = (...choices) => choices[below(choices.length)];
  const small = () => (seed % 2 ? below(9) - 4 : 8 * random() - 4);
  const [rows, cols, density] = [below(9), 1 + below(7), pick(0.3, 0.6, 1)];
  const A = Array.from({ length: rows }, () =>
    Array.from({ length: cols }, () => (random() < density ? small() : 0)),
  );
  if (rows > 1 && random() < 0.4) A[0] = A[1].map((value) => value * -2);
  if (cols > 1 && random() < 0.3) for (const row of A) row[0] = row[1];

  const far = pick(1, 1, 1, 1e3, 1e6, 1e11);
  const hidden = Array.from({ length: cols }, () => small() * pick(1, far));
  const missing = pick(0, 0, 0.2, 0.5);
  const around = (centre) => {
    const middle = random() < missing ? centre + small() * pick(1, far) : centre;
    const reach = () => pick(0, 0.5, 3, 3, 10 ** below(13), Infinity, Infinity);
    return random() < 0.15 ? [middle, middle] : [middle - reach(), middle + reach()];
  };
  const [ofRows, ofCols] = [A.map((row) => around(dot(row, hidden))), hidden.map(around)];

  // Powers of two scale rows and columns with no rounding, so they change no status.
  const [rowSpread, colSpread] = [pick(0, 10, 20), pick(0, 0, 6, 14)];
  const rowScale = A.map(() => 2 ** (below(2 * rowSpread + 1) - rowSpread));
  const colScale = hidden.map(() => 2 ** (below(2 * colSpread + 1) - colSpread));
  const cost = hidden.map(() => (random() < 0.8 ? small() : 0));
  const plain = {
    A: toSparse(A, cols),
    lower: ofRows.map(([low]) => low),
    upper: ofRows.map(([, high]) => high),
    xLower: ofCols.map(([low]) => low),
    xUpper: ofCols.map(([, high]) => high),
    cost,
  };
  const scaled = {
    A: toSparse(
      A.map((row, i) => row.map((value, j) => value * rowScale[i] * colScale[j])),
      cols,
    ),
    lower: plain.lower.map((bound, i) => bound * rowScale[i]),
    upper: plain.upper.map((bound, i) => bound * rowScale[i]),
    xLower: plain.xLower.map((bound, j) => bound / colScale[j]),
    xUpper: plain.xUpper.map((bound, j) => bound / colScale[j]),
    cost: cost.map((value, j) => value * colScale[j]),
  };
  return { plain, scaled, far };
}
