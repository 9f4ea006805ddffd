/** What the view does to a picture before it is mended. Each gives the same result each time. */
import { seededRandom } from '../../src/benchmark/planted.js';
import type { Pixels } from '../shell/picture.js';

export function withNoise(values: ArrayLike<number>, deviation: number): Float64Array {
  const random = seededRandom(1);
  const normal = (): number => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  return Float64Array.from(values, (value) => value + deviation * normal());
}

/** The blur of a camera that moves sideways by `length` pixels. */
export const shake = (length: number): number[][] => [Array(length).fill(1 / length)];

/** Beyond its edges, the picture is mirrored. */
export function shaken({ width, channels = 1, values }: Pixels, length: number): Float64Array {
  const mirrored = (col: number): number => (col < 0 ? -1 - col : col < width ? col : 2 * width - 1 - col);
  return Float64Array.from(values, (_, k) => {
    const col = Math.floor(k / channels) % width;
    let sum = 0;
    for (let tap = 0; tap < length; tap++)
      sum += values[k + channels * (mirrored(col + (length >> 1) - tap) - col)];
    return sum / length;
  });
}

/** NaN along `count` strokes. */
export function scratched({ width, height, channels = 1, values }: Pixels, count: number): Float64Array {
  const [random, result] = [seededRandom(2), Float64Array.from(values)];
  for (let stroke = 0; stroke < count; stroke++) {
    let [x, y, heading] = [width * random(), height * random(), 2 * Math.PI * random()];
    for (let step = 0; step < width; step++) {
      heading += 0.1 * (random() - 0.5);
      [x, y] = [x + Math.cos(heading) / 2, y + Math.sin(heading) / 2];
      if (x < 0 || y < 0 || x >= width - 1 || y >= height - 1) break;
      for (const row of [Math.floor(y), Math.floor(y) + 1]) {
        const start = channels * (row * width + Math.floor(x));
        result.fill(Number.NaN, start, start + 2 * channels);
      }
    }
  }
  return result;
}
