/**
 * The halves of a primal-dual step for total variation, each fused into one pass over the pixels. A neighbour is the
 * same vector, shifted. So each vector has a row of zeros at either end, and y is 0 for differences over the edge.
 * All planes of differences down come first, so the row above each of them is such a row of zeros.
 */
import type { Backend } from '../../backend/backend.js';
import { slice, type Vector } from '../../backend/memory.js';
import { tabulate } from '../../common/vectors.js';
import type { Entrywise } from '../../functions/proximable/elastic-net.js';
import { upload, vectors } from '../../kernels/allocate.js';
import { compute, type Stored, store, usedIn } from '../../kernels/compute.js';
import type { ProxOperator, Update } from '../../methods/primal-dual/operators.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { forPlanes, lengthOfPixel, planesOf } from './gradient.js';
import type { Layout } from './image.js';

/** G(x) + weight · TV(x), and with `data` also ‖Ax - b‖²/2. */
export interface VariationModel {
  readonly layout: Layout;
  readonly weight: number;
  readonly G: Entrywise;
  readonly data?: DataTerm;
}

export interface DataTerm {
  readonly A: LinearMap;
  readonly b: Float64Array;
  /** Methods see `gain` · A, whose norm is then about `DATA_NORM`. */
  readonly gain: number;
}

/** Of the differences, and of the data's operator beside them. */
export const [GRADIENT_NORM, DATA_NORM] = [Math.sqrt(8), Math.sqrt(8)];

type Operands = Readonly<Record<string, Stored>>;

/** y holds the planes of differences, and then the multipliers of any data. */
export function stencilHalves(
  backend: Backend,
  { layout, weight, G, data }: VariationModel,
): Record<'primal' | 'dual', ProxOperator> {
  const { height, width, channels } = layout;
  const pixels = height * width;
  const size = channels * pixels;
  const edges = 2 * channels * pixels;
  const A = data?.A.load(backend);
  const gain = data?.gain ?? 0;
  const b = upload(backend, data?.b ?? []);
  const ofData = (y: Vector): Vector => slice(y, edges, y.length);
  const padded =
    (length: number): ProxOperator['vectors'] =>
    (...names) => {
      const wide = Object.entries<Vector>(vectors(backend, length + 2 * width, ...names));
      const inner = wide.map(([name, v]) => [name, slice(v, width, width + length)]);
      return Object.fromEntries(inner);
    };

  const prox = G.inline(backend, size);
  const ATy = A ? backend.vector(size) : 0;
  const primalUpdate = ({ t, input, operands, from, after }: Update) => {
    const y = slice(input, 0, edges);
    const own = { ...operands, ...prox.operands, ATy };
    const formula = forPlanes(channels, (c) => {
      const divergence = `y_${c} - yAbove_${c} + y_${channels + c} - yLeft_${channels + c}`;
      const descend = `let z = ${from} + t * (${divergence} - gain * ATy)`;
      return onPlane(c, own, `${descend}\n${prox.lines('z', 't', 'let p')}\n${after}`);
    });
    const around = {
      ...planesOf('y', y, pixels),
      ...planesOf('yAbove', y, pixels, -width),
      ...planesOf('yLeft', y, pixels, -1),
    };
    return [
      A && ATy ? store(A.transposeTimes(ofData(input)), ATy) : [],
      compute(backend, { ...split(own, size, pixels), ...around, t, gain }, formula),
    ];
  };

  const masks = vectors(backend, pixels, 'hasBelow', 'hasRight');
  const hasBelow = tabulate(pixels, (i) => Number(i + width < pixels));
  const hasRight = tabulate(pixels, (i) => Number((i + 1) % width > 0));
  backend.write(masks.hasBelow, hasBelow);
  backend.write(masks.hasRight, hasRight);
  const dualUpdate = ({ t, input: x, operands, from, after }: Update) => {
    const difference = (k: number, c = k % channels): string =>
      k >= channels ? `hasRight * (xRight_${c} - x_${c})` : `hasBelow * (xBelow_${c} - x_${c})`;
    const formula = `
      ${forPlanes(2 * channels, (k) => onPlane(k, operands, `let z = ${from} + t * ${difference(k)}`))}
      ${lengthOfPixel(2 * channels)}
      let shrink = length > weight ? weight / length : 1
      ${forPlanes(2 * channels, (k) => onPlane(k, operands, `let p = shrink * z\n${after}`))}`;
    const around = {
      ...planesOf('x', x, pixels),
      ...planesOf('xBelow', x, pixels, width),
      ...planesOf('xRight', x, pixels, 1),
    };
    const rest = Object.entries(operands).map(([name, v]) => [name, isVector(v) ? ofData(v) : v]);
    const fit = `let p = (${from} + t * gain * (Ax - b)) / (1 + t * gain * gain)\n${after}`;
    return [
      compute(backend, { ...split(operands, edges, pixels), ...around, ...masks, t, weight }, formula),
      A ? compute(backend, { ...Object.fromEntries(rest), Ax: A.times(x), b, t, gain }, fit) : [],
    ];
  };

  return {
    primal: { vectors: padded(size), update: primalUpdate, modulus: G.moduli.own },
    dual: { vectors: padded(edges + b.length), update: dualUpdate, modulus: 0 },
  };
}

function isVector(operand: Stored | undefined): operand is Vector {
  return typeof operand === 'object' && operand.kind === 'vector';
}

/** The formula for one plane: its vectors, and z and p, take that plane's number. */
function onPlane(k: number, operands: Operands, formula: string): string {
  const used = usedIn(formula, operands);
  return formula.replace(/\w+/g, (name) =>
    name === 'z' || name === 'p' || isVector(used[name]) ? `${name}_${k}` : name,
  );
}

/** The operands, with the first `length` entries of each vector cut into planes. */
function split(operands: Operands, length: number, pixels: number): Operands {
  const planes = Object.entries(operands).map(([name, v]) =>
    isVector(v) ? planesOf(name, slice(v, 0, length), pixels) : { [name]: v },
  );
  return Object.assign({}, ...planes);
}
