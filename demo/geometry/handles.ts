/** The points by which a scene is changed. */
import { type Disc, type HalfPlane, type Point, type Scene, towards } from './scene.js';

export interface Handle {
  label: string;
  kind: 'move' | 'shape' | 'start';
  /** The set that moves with it. */
  set?: Disc | HalfPlane;
  place(): Point;
  moveTo(point: Point): void;
}

export const LEVER = 1.1;
const LEAST_RADIUS = 0.4;

export function handlesOf(scene: Scene): Handle[] {
  return [
    {
      label: 'Move the start',
      kind: 'start',
      place: () => scene.start,
      moveTo: (start) => Object.assign(scene, { start }),
    },
    ...scene.halfPlanes.flatMap((plane, k) => halfPlaneHandles(plane, `half-plane ${k + 1}`)),
    ...scene.discs.flatMap((disc, k) => discHandles(disc, `disc ${k + 1}`)),
  ];
}

function discHandles(set: Disc, name: string): Handle[] {
  let angle = Math.atan2(set.center[1], set.center[0]);
  const resize = ([x, y]: Point): void => {
    const [dx, dy] = [x - set.center[0], y - set.center[1]];
    [set.radius, angle] = [Math.max(Math.hypot(dx, dy), LEAST_RADIUS), Math.atan2(dy, dx)];
  };
  return [
    {
      label: `Move ${name}`,
      kind: 'move',
      set,
      place: () => set.center,
      moveTo: (center) => Object.assign(set, { center }),
    },
    {
      label: `Resize ${name}`,
      kind: 'shape',
      place: () => towards(set.center, angle, set.radius),
      moveTo: resize,
    },
  ];
}

function halfPlaneHandles(set: HalfPlane, name: string): Handle[] {
  const turn = ([x, y]: Point): void => {
    set.angle = Math.atan2(set.anchor[1] - y, set.anchor[0] - x);
  };
  return [
    {
      label: `Move ${name}`,
      kind: 'move',
      set,
      place: () => set.anchor,
      moveTo: (anchor) => Object.assign(set, { anchor }),
    },
    {
      label: `Turn ${name}`,
      kind: 'shape',
      place: () => towards(set.anchor, set.angle, -LEVER),
      moveTo: turn,
    },
  ];
}
