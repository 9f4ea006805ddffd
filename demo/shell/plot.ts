import './language.js';
import UPlot from 'uplot';
import { div, element, keyed } from './dom.js';
import { rounded } from './format.js';

export interface PlotSettings {
  title: string;
  xLabel: string;
  /** Makes the y axis logarithmic. Smaller values, and 0, are drawn at this. */
  floor?: number;
  height?: number;
}

export interface Line {
  name: string;
  /** Which colour. Default: by its place in the list. */
  color?: number;
  dashed?: boolean;
}

const CEILING = 1e20;
const FONT = '12px system-ui, sans-serif';
const themed = (name: string) => (): string => getComputedStyle(document.body).getPropertyValue(name);

/** Lines that grow point by point, drawn at most once a frame. */
export class Plot {
  readonly element: HTMLElement;
  private readonly canvas = div('chart');
  private readonly legend = div('legend');
  private chart: UPlot | undefined;
  private points: [x: number[], y: number[]][] = [];
  private frame = 0;

  constructor(private readonly settings: PlotSettings) {
    this.canvas.role = 'img';
    this.canvas.ariaLabel = `${settings.title}, against ${settings.xLabel}`;
    this.element = element('figure', {}, element('figcaption', {}, settings.title), this.canvas, this.legend);
    new ResizeObserver(() => this.schedule()).observe(this.canvas);
    matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () => this.schedule());
    this.setLines([{ name: settings.title }]);
  }

  setLines(lines: readonly Line[]): void {
    const { xLabel, floor, height = 220 } = this.settings;
    const rule = { stroke: themed('--line'), width: 1 };
    const axis = {
      stroke: themed('--muted'),
      grid: rule,
      ticks: { ...rule, size: 4 },
      font: FONT,
      labelFont: FONT,
    };
    const powers: UPlot.Axis = {
      splits: (_, __, least, most) => powersOfTen(least, most),
      filter: (_, splits) => splits,
      values: (_, splits) => splits.map((value) => `1e${Math.round(Math.log10(value))}`),
    };
    const options: UPlot.Options = {
      ...{ width: 0, height, legend: { show: false }, cursor: { show: false } },
      scales: {
        x: { time: false, range: (_, __, most) => [0, most || 1] },
        y: floor ? { distr: 3, range: decades } : {},
      },
      axes: [
        { ...axis, label: xLabel, size: 24, labelSize: 20, values: (_, xs) => xs.map((x) => rounded(x, 6)) },
        { ...axis, size: 46, ...(floor && powers) },
      ],
      series: [
        {},
        ...lines.map(({ color, dashed }, k) => ({
          ...{ stroke: themed(`--series-${(color ?? k) % 6}`), width: 2, spanGaps: true },
          ...{ dash: dashed ? [6, 4] : undefined, points: { size: 5 } },
        })),
      ],
    };
    this.chart?.destroy();
    this.chart = new UPlot(options, undefined, this.canvas);
    const named =
      lines.length > 1
        ? lines.flatMap((line, k) => (line.dashed ? [] : keyed(line.name, line.color ?? k)))
        : [];
    this.legend.replaceChildren(...named);
    this.points = lines.map(() => [[], []]);
    this.schedule();
  }

  clear(): void {
    this.points = this.points.map(() => [[], []]);
    this.schedule();
  }

  /** `x` must not fall along a line. */
  add(line: number, x: number, y: number): void {
    const { floor } = this.settings;
    const [xs, ys] = this.points[line];
    xs.push(x);
    ys.push(floor ? Math.min(Math.max(y, floor), CEILING) : y);
    this.schedule();
  }

  private schedule(): void {
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => {
      if (!this.chart || !this.canvas.clientWidth) return;
      this.chart.setSize({ width: this.canvas.clientWidth, height: this.chart.height });
      this.chart.setData(UPlot.join(this.points));
      this.canvas.dataset.points = String(this.chart.data[0].length);
    });
  }
}

function decades(_: UPlot, least: number | null, most: number | null): UPlot.Range.MinMax {
  const low = Math.floor(Math.log10(least ?? 1e-3));
  return [10 ** low, 10 ** Math.max(Math.ceil(Math.log10(most ?? 1)), low + 1)];
}

function powersOfTen(least: number, most: number): number[] {
  const [low, high] = [least, most].map((value) => Math.round(Math.log10(value)));
  const stride = Math.ceil((high - low) / 6);
  return Array.from(
    { length: Math.floor((high - low) / stride) + 1 },
    (_, k) => 10 ** (high - k * stride),
  ).reverse();
}
