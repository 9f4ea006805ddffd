import { div, element } from './dom.js';

export interface Pixels {
  width: number;
  height: number;
  /** 3 for red, green and blue. Default 1, which takes its colour from a palette. */
  channels?: number;
  values: ArrayLike<number>;
}

/** Colours at even steps from the lowest value to the highest. */
export type Palette = readonly (readonly [red: number, green: number, blue: number])[];

const GREYS: Palette = [
  [0, 0, 0],
  [255, 255, 255],
];

/** An image with a title and a line of detail. */
export class Picture {
  readonly element: HTMLElement;
  readonly frame: HTMLElement;
  private readonly canvas: HTMLCanvasElement;
  private readonly detail = element('small');

  constructor(
    name: string,
    title: string,
    private readonly palette = GREYS,
  ) {
    this.canvas = element('canvas', { role: 'img', ariaLabel: title });
    this.frame = div('picture', this.canvas);
    this.element = element('figure', { id: name }, element('figcaption', {}, title), this.frame, this.detail);
  }

  /** The palette spans 0 to `top`. */
  draw({ width, height, channels = 1, values }: Pixels, top: number, detail = ''): void {
    const { canvas, palette } = this;
    const image = new ImageData(width, height);
    for (let i = 0; i < width * height; i++) {
      for (let c = 0; c < 3; c++) {
        const share = values[channels * i + (c % channels)] / top || 0;
        const place = Math.min(Math.max(share, 0), 1) * (palette.length - 1);
        const below = Math.min(Math.floor(place), palette.length - 2);
        const [from, to] = [palette[below][c], palette[below + 1][c]];
        image.data[4 * i + c] = from + (place - below) * (to - from);
      }
      image.data[4 * i + 3] = 255;
    }
    Object.assign(canvas, { width, height }).getContext('2d')?.putImageData(image, 0, 0);
    this.detail.textContent = detail;
  }

  clear(): void {
    this.draw({ width: 1, height: 1, values: [0] }, 1);
  }
}
