/** Sets in the plane, with y upwards. */
export type Point = [x: number, y: number];

export interface Disc {
  center: Point;
  radius: number;
}

/** Its edge passes through `anchor`, and `angle` points out of it. */
export interface HalfPlane {
  anchor: Point;
  angle: number;
}

export interface Scene {
  discs: Disc[];
  halfPlanes: HalfPlane[];
  start: Point;
}

export const METHODS = ['Relaxation', 'Cimmino', 'Surrogate', 'CQ'];

export function firstScene(): Scene {
  return {
    discs: [
      { center: [2.6, 1.4], radius: 2 },
      { center: [3.2, -1.6], radius: 1.9 },
    ],
    halfPlanes: [
      { anchor: [-1.6, -0.9], angle: 1.82 },
      { anchor: [-1.4, 0.9], angle: -1.86 },
    ],
    start: [-4.2, 2.6],
  };
}

/** As normal·x <= offset. */
export function inequalityOf({ anchor: [x, y], angle }: HalfPlane): { normal: Point; offset: number } {
  const normal: Point = [Math.cos(angle), Math.sin(angle)];
  return { normal, offset: normal[0] * x + normal[1] * y };
}

export function towards([x, y]: Point, angle: number, length: number): Point {
  return [x + length * Math.cos(angle), y + length * Math.sin(angle)];
}
