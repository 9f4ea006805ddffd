/** The drawing of a scene, whose handles move by pointer or by arrow keys. */
import { colorOf, setAttributes, svg } from '../shell/dom.js';
import type { Disc, HalfPlane, Point, Scene } from './scene.js';

const [HALF_WIDTH, HALF_HEIGHT] = [5.5, 3.6];
/** Well outside the board. */
const FAR = 30;
const LEVER = 1.1;
const LEAST_RADIUS = 0.4;
const KEY_STEP = 0.1;
const ARROWS: Record<string, Point> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

interface Handle {
  label: string;
  kind: 'move' | 'shape' | 'start';
  place(): Point;
  moveTo(point: Point): void;
}

const clamp = (value: number, most: number): number => Math.min(Math.max(value, -most), most);
const onBoard = ([x, y]: Point): Point => [clamp(x, HALF_WIDTH - 0.2), clamp(y, HALF_HEIGHT - 0.2)];
const towards = ([x, y]: Point, angle: number, length: number): Point => [
  x + length * Math.cos(angle),
  y + length * Math.sin(angle),
];

function discHandles(disc: Disc, name: string): Handle[] {
  // The rim's handle faces the middle of the board, so it stays in reach.
  let angle = Math.PI;
  const move = (point: Point): void => {
    disc.center = point;
    angle = Math.atan2(-point[1], -point[0]);
  };
  const resize = ([x, y]: Point): void => {
    const [dx, dy] = [x - disc.center[0], y - disc.center[1]];
    [disc.radius, angle] = [Math.max(Math.hypot(dx, dy), LEAST_RADIUS), Math.atan2(dy, dx)];
  };
  angle = Math.sign(disc.center[1]) * 0.6;
  return [
    { label: `Move ${name}`, kind: 'move', place: () => disc.center, moveTo: move },
    {
      label: `Resize ${name}`,
      kind: 'shape',
      place: () => towards(disc.center, angle, disc.radius),
      moveTo: resize,
    },
  ];
}

function halfPlaneHandles(plane: HalfPlane, name: string): Handle[] {
  const move = (point: Point): void => {
    plane.anchor = point;
  };
  const turn = ([x, y]: Point): void => {
    plane.angle = Math.atan2(plane.anchor[1] - y, plane.anchor[0] - x);
  };
  return [
    { label: `Move ${name}`, kind: 'move', place: () => plane.anchor, moveTo: move },
    {
      label: `Turn ${name}`,
      kind: 'shape',
      place: () => towards(plane.anchor, plane.angle, -LEVER),
      moveTo: turn,
    },
  ];
}

function outlineOf(set: Disc | HalfPlane): string {
  if ('center' in set) {
    const { center, radius: r } = set;
    return `M${towards(center, 0, r)} a${r} ${r} 0 0 0 ${-2 * r} 0 a${r} ${r} 0 0 0 ${2 * r} 0`;
  }
  const [left, right] = [FAR, -FAR].map((length) => towards(set.anchor, set.angle + Math.PI / 2, length));
  return `M${left} L${right} L${towards(right, set.angle, -FAR)} L${towards(left, set.angle, -FAR)} Z`;
}

export class Board {
  private readonly plane = svg('g', { transform: 'scale(1 -1)' });
  private readonly sets = svg('g');
  private readonly paths = svg('g');
  private readonly knobs = new Map<Handle, SVGGElement>();
  readonly element = svg(
    'svg',
    {
      class: 'board',
      viewBox: `${-HALF_WIDTH} ${-HALF_HEIGHT} ${2 * HALF_WIDTH} ${2 * HALF_HEIGHT}`,
      role: 'group',
      'aria-label': 'Sets and paths',
    },
    this.plane,
  );

  constructor(
    private scene: Scene,
    private readonly onChange: () => void,
  ) {
    // Chromium ignores `touch-action` inside an SVG, and the rest of the board should still scroll.
    const holdStill = (event: TouchEvent): void => {
      if (event.target instanceof Element && event.target.closest('.handle')) event.preventDefault();
    };
    this.element.addEventListener('touchstart', holdStill, { passive: false });
    this.setScene(scene);
  }

  setScene(scene: Scene): void {
    this.scene = scene;
    const moveStart = (point: Point): void => {
      scene.start = point;
    };
    const handles: Handle[] = [
      { label: 'Move the start', kind: 'start', place: () => scene.start, moveTo: moveStart },
      ...scene.halfPlanes.flatMap((plane, k) => halfPlaneHandles(plane, `half-plane ${k + 1}`)),
      ...scene.discs.flatMap((disc, k) => discHandles(disc, `disc ${k + 1}`)),
    ];
    this.knobs.clear();
    for (const handle of handles) this.knobs.set(handle, this.knobFor(handle));
    this.plane.replaceChildren(this.sets, this.paths, ...this.knobs.values());
    this.draw();
  }

  showPaths(paths: readonly number[][][]): void {
    const drawn = paths.map((points, k) => {
      const dots = points.map(([cx, cy]) => svg('circle', { cx, cy, r: 0.045 }));
      return svg(
        'g',
        { class: 'path', color: colorOf(k) },
        svg('polyline', { points: points.join(' ') }),
        ...dots,
      );
    });
    this.paths.replaceChildren(...drawn);
  }

  private draw(): void {
    const { halfPlanes, discs } = this.scene;
    const outlines = [...halfPlanes, ...discs].map(outlineOf);
    const clips = outlines.map((d, k) => svg('clipPath', { id: `set-${k}` }, svg('path', { d })));
    const common = clips.reduce<SVGElement>(
      (inner, { id }) => svg('g', { 'clip-path': `url(#${id})` }, inner),
      svg('circle', { class: 'common', r: FAR }),
    );
    const levers = halfPlanes.map(({ anchor, angle }) =>
      svg('path', { class: 'lever', d: `M${anchor} L${towards(anchor, angle, -LEVER)}` }),
    );
    this.sets.replaceChildren(
      ...clips,
      ...outlines.map((d) => svg('path', { class: 'set', d })),
      common,
      ...levers,
    );
    for (const [handle, knob] of this.knobs)
      setAttributes(knob, { transform: `translate(${onBoard(handle.place())})` });
  }

  private knobFor(handle: Handle): SVGGElement {
    const knob = svg(
      'g',
      {
        class: `handle ${handle.kind}`,
        tabindex: 0,
        role: 'application',
        'aria-label': `${handle.label}, with the arrow keys`,
      },
      svg('circle', { class: 'reach', r: 0.5 }),
      svg('circle', { r: handle.kind === 'shape' ? 0.1 : 0.15 }),
    );
    const moveTo = (point: Point): void => {
      handle.moveTo(onBoard(point));
      this.draw();
      this.onChange();
    };
    knob.onpointerdown = ({ pointerId }) => knob.setPointerCapture(pointerId);
    knob.onpointermove = ({ pointerId, clientX, clientY }) => {
      if (!knob.hasPointerCapture(pointerId)) return;
      const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(this.plane.getScreenCTM()?.inverse());
      moveTo([x, y]);
    };
    knob.onkeydown = (event) => {
      const arrow = ARROWS[event.key];
      if (!arrow) return;
      event.preventDefault();
      const [[x, y], step] = [handle.place(), event.shiftKey ? 5 * KEY_STEP : KEY_STEP];
      moveTo([x + step * arrow[0], y + step * arrow[1]]);
    };
    return knob;
  }
}
