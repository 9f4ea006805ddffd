/** An invented slice through a neck: a horseshoe of tumour around the spinal cord. It spans -1 to 1, with y downwards. */
export const SIDE = 64;

interface Oval {
  x: number;
  y: number;
  a: number;
  b: number;
}

const BODY: Oval = { x: 0, y: 0, a: 0.94, b: 0.8 };
const CORD: Oval = { x: 0, y: 0.2, a: 0.1, b: 0.1 };
const GLAND: Oval = { x: 0.64, y: -0.14, a: 0.14, b: 0.22 };
/** The part of a ring about the cord that lies above it. */
const TUMOUR = { inner: 0.24, outer: 0.48, lowest: 0.26 };

const isIn = ({ x, y, a, b }: Oval, px: number, py: number): boolean =>
  Math.hypot((px - x) / a, (py - y) / b) <= 1;

function isTumour(x: number, y: number): boolean {
  const radius = Math.hypot(x - CORD.x, y - CORD.y);
  return radius >= TUMOUR.inner && radius <= TUMOUR.outer && y <= TUMOUR.lowest;
}

const ovalPath = ({ x, y, a, b }: Oval): string =>
  `M${x - a} ${y} a${a} ${b} 0 0 0 ${2 * a} 0 a${a} ${b} 0 0 0 ${-2 * a} 0`;

function tumourPath({ inner, outer, lowest } = TUMOUR): string {
  const [near, far] = [inner, outer].map((radius) => Math.sqrt(radius ** 2 - (lowest - CORD.y) ** 2));
  return `M${-far} ${lowest} A${outer} ${outer} 0 1 1 ${far} ${lowest} H${near} A${inner} ${inner} 0 1 0 ${-near} ${lowest} Z`;
}

/** A voxel belongs to the first that contains it. */
export const ORGANS = [
  { name: 'Tumour', contains: isTumour, outline: tumourPath() },
  ...Object.entries({ Cord: CORD, Gland: GLAND, Tissue: BODY }).map(([name, oval]) => ({
    name,
    contains: (x: number, y: number) => isIn(oval, x, y),
    outline: ovalPath(oval),
  })),
];

export const centreOf = (voxel: number): number[] =>
  [voxel % SIDE, Math.floor(voxel / SIDE)].map((k) => (2 * k + 1) / SIDE - 1);

/** How far a ray along the unit vector (dx, dy) has gone through the body to reach a point in it. */
export function depthAt(x: number, y: number, dx: number, dy: number): number {
  const [px, py, ux, uy] = [x / BODY.a, y / BODY.b, dx / BODY.a, dy / BODY.b];
  const [uu, pu, pp] = [ux * ux + uy * uy, px * ux + py * uy, px * px + py * py];
  // The positive root of |p - t u| = 1.
  return (pu + Math.sqrt(pu * pu + uu * (1 - pp))) / uu;
}
