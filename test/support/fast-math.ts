import { overlay } from '../../bench/gpu-probe.js';

const OPPOSITES = { '<': '>=', '<=': '>', '>': '<=', '>=': '<' };

/** Turns each !(a < b) into (a >= b), and so on, which is the same but for NaN. */
export function flipped(code) {
  for (let at = code.lastIndexOf('!('); at > 0; at = code.lastIndexOf('!(', at - 1)) {
    const wanted = code[at + 2] === '(' ? 2 : 1;
    for (let k = at + 1, depth = 0; k === at + 1 || depth > 0; k++) {
      depth += Number(code[k] === '(') - Number(code[k] === ')');
      const [, symbol] = /^ ([<>]=?|[&|]+) /.exec(code.slice(k, k + 4)) ?? [];
      if (!symbol || depth > wanted) continue;
      if (symbol in OPPOSITES)
        code = `${code.slice(0, at)}${code.slice(at + 1, k)} ${OPPOSITES[symbol]}${code.slice(k + 1 + symbol.length)}`;
      break;
    }
  }
  return code;
}

/** The real device, behind a driver that assumes that there is no NaN. `seen` counts the NaNs that it was sent. */
export function withFastMath(real) {
  const seen = { nans: 0 };
  const queue = overlay(real.queue, {
    writeBuffer(buffer, offset, data) {
      seen.nans += new Float32Array(data.buffer ?? data).filter(Number.isNaN).length;
      real.queue.writeBuffer(buffer, offset, data);
    },
  });
  const createShaderModule = (module) => real.createShaderModule({ ...module, code: flipped(module.code) });
  return { device: overlay(real, { queue, createShaderModule }), seen };
}
