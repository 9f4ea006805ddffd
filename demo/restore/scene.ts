import type { Pixels } from '../shell/picture.js';

type Colour = readonly [red: number, green: number, blue: number];

/** A harbour at dusk, as red, green and blue from 0 to 1. */
export function harbour(size: number): Pixels {
  const values = new Float64Array(3 * size * size);
  // Four samples a pixel soften the edges.
  for (let row = 0; row < 2 * size; row++) {
    for (let col = 0; col < 2 * size; col++) {
      const colour = colourAt((col + 0.5) / (2 * size), (row + 0.5) / (2 * size));
      for (let c = 0; c < 3; c++) values[3 * ((row >> 1) * size + (col >> 1)) + c] += colour[c] / 4;
    }
  }
  return { width: size, height: size, channels: 3, values };
}

/** From the top left, front to back. */
function colourAt(x: number, y: number): Colour {
  const fromTower = Math.abs(x - 0.2);
  if (y > 0.7 + 6 * (x - 0.17) ** 2) return [0.2, 0.17, 0.2];
  if (y > 0.3 && y < 0.75 && fromTower < 0.01 + 0.08 * y)
    return Math.floor(y / 0.075) % 2 ? [0.82, 0.18, 0.17] : [0.96, 0.94, 0.9];
  if (y > 0.25 && y <= 0.3 && fromTower < 0.025) return [1, 0.88, 0.3];
  if (y <= 0.25 && y > 0.2 + fromTower) return [0.2, 0.17, 0.2];
  if (y > 0.82 && y < 0.86 && Math.abs(x - 0.7) < 0.95 - y) return [0.35, 0.18, 0.12];
  if (y < 0.8 && x > 0.69 && y > 0.54 + 2.2 * (x - 0.69)) return [0.96, 0.94, 0.9];
  if (y < 0.8 && x < 0.675 && y > 0.6 + 2.4 * (0.675 - x)) return [0.95, 0.62, 0.2];
  if (y > 0.66) return Math.sin(90 * y + Math.sin(25 * x)) > 0.6 ? [0.25, 0.5, 0.64] : [0.1, 0.33, 0.52];
  if (y > 0.56 + 0.05 * Math.sin(9 * x + 1) + 0.02 * Math.sin(23 * x)) return [0.36, 0.3, 0.48];
  if (Math.hypot(x - 0.62, y - 0.4) < 0.11) return [1, 0.92, 0.65];
  return [0.3 + 1.1 * y, 0.45 + 0.3 * y, 0.75 - 0.5 * y];
}
