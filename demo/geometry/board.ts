/** The drawing of a scene, whose handles move by pointer or by arrow keys. */
import { colorOf, setAttributes, svg } from '../shell/dom.js';
import { type Handle, handlesOf, LEVER } from './handles.js';
import { type Disc, type HalfPlane, type Point, type Scene, towards } from './scene.js';

const [HALF_WIDTH, HALF_HEIGHT] = [5.5, 3.6];
/** Well outside the board. */
const FAR = 30;
const KEY_STEP = 0.1;
const ARROWS: Record<string, Point> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

const clamp = (value: number, most: number): number => Math.min(Math.max(value, -most), most);
const onBoard = ([x, y]: Point): Point => [clamp(x, HALF_WIDTH - 0.2), clamp(y, HALF_HEIGHT - 0.2)];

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
  /** From the pointer to the handle that it holds. */
  private grip: Point = [0, 0];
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
    this.knobs.clear();
    for (const handle of handlesOf(scene)) this.knobs.set(handle, this.knobFor(handle));
    this.plane.replaceChildren(this.sets, this.paths, ...this.knobs.values());
    this.draw();
  }

  /** With `inTurn`, the steps appear one after another. */
  showPaths(paths: readonly number[][][], inTurn: boolean): void {
    const drawn = paths.map((points, k) => {
      const steps = points.slice(1).map(([x, y], step) => {
        const shown = svg(
          'g',
          {},
          svg('path', { d: `M${points[step]} L${x} ${y}` }),
          svg('circle', { cx: x, cy: y, r: 0.04 }),
        );
        // Later steps are short, so they come faster.
        shown.style.animationDelay = `${0.9 * Math.log1p(step)}s`;
        return shown;
      });
      return svg('g', { class: inTurn ? 'path in-turn' : 'path', color: colorOf(k) }, ...steps);
    });
    this.paths.replaceChildren(...drawn);
  }

  private draw(): void {
    const { halfPlanes, discs } = this.scene;
    const sets = [...halfPlanes, ...discs];
    const outlines = sets.map(outlineOf);
    const clips = outlines.map((d, k) => svg('clipPath', { id: `set-${k}` }, svg('path', { d })));
    const common = clips.reduce<SVGElement>(
      (inner, { id }) => svg('g', { 'clip-path': `url(#${id})` }, inner),
      svg('circle', { class: 'common', r: FAR }),
    );
    const levers = halfPlanes.map(({ anchor, angle }) =>
      svg('path', { class: 'lever', d: `M${anchor} L${towards(anchor, angle, -LEVER)}` }),
    );
    const shapes = outlines.map((d, k) => {
      const shape = svg('path', { class: 'set', d });
      shape.onpointerdown = (event) => {
        for (const handle of this.knobs.keys())
          if (handle.set === sets[k] && event.pointerType !== 'touch') this.grab(handle, event);
      };
      return shape;
    });
    this.sets.replaceChildren(...clips, ...shapes, common, ...levers);
    for (const [handle, knob] of this.knobs)
      setAttributes(knob, { transform: `translate(${onBoard(handle.place())})` });
  }

  private pointOf({ clientX, clientY }: PointerEvent): Point {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(this.plane.getScreenCTM()?.inverse());
    return [x, y];
  }

  private grab(handle: Handle, event: PointerEvent): void {
    const [[x, y], [u, v]] = [onBoard(handle.place()), this.pointOf(event)];
    this.grip = [x - u, y - v];
    this.knobs.get(handle)?.setPointerCapture(event.pointerId);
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
    knob.onpointerdown = (event) => this.grab(handle, event);
    knob.onpointermove = (event) => {
      if (!knob.hasPointerCapture(event.pointerId)) return;
      const [x, y] = this.pointOf(event);
      moveTo([x + this.grip[0], y + this.grip[1]]);
    };
    knob.onkeydown = (event) => {
      const arrow = ARROWS[event.key];
      if (!arrow) return;
      event.preventDefault();
      const [[x, y], step] = [onBoard(handle.place()), event.shiftKey ? 5 * KEY_STEP : KEY_STEP];
      moveTo([x + step * arrow[0], y + step * arrow[1]]);
    };
    return knob;
  }
}
