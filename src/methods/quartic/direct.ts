import { indicatorOf } from '../../functions/proximable/indicator.js';
import { loadProx } from '../../functions/proximable/proximable.js';
import { upload, vectors } from '../../kernels/allocate.js';
import { compute, copy, store } from '../../kernels/compute.js';
import { Fista } from '../../numerics/iterative/fista.js';
import type { InverseTask } from '../../problems/quartic/inverse-task.js';
import type { Method } from '../../solver/contracts.js';
import { DeviceLoop } from '../../solver/device-loop.js';

/** FISTA on F itself, for where F bends in directions in which ρ is flat. It needs the range of f64, as nothing is scaled. */
export const DIRECT: Method<'quartic'> = {
  id: 'restarted-fista',
  problems: ['quadraticInverse'],
  cpuOnly: true,
  start(task: InverseTask, backend) {
    const { form, cone, size, units, data } = task;
    const A = form.A.load(backend);
    const M = data.matrix?.load(backend);
    const { pair, spread } = form.load(backend);
    const { u, w } = vectors(backend, form.A.rows, 'u', 'w');
    const { q, d } = vectors(backend, form.terms, 'q', 'd');
    const start = backend.vector(size);
    const weights = units.map((unit) => unit ** -2);
    const fista = new Fista(backend, size, {
      ...{ x: 0, r: 0, start, isQuadratic: false, isUneven: true },
      prox: loadProx(backend, cone.set && indicatorOf(cone.set, size), size),
      B: upload(backend, weights),
      curved: (x, out) => [
        [store(A.times(x), u), pair(u, u, q), compute(backend, { q, d }, 'q = q - d'), spread(q, u, w)],
        compute(backend, { out, ATw: A.transposeTimes(w), Mx: M?.times(x) ?? 0 }, 'out = ATw - Mx'),
      ],
    });
    const loop = new DeviceLoop(backend, fista.d, 4 * task.work);
    return loop.iteration<InverseTask>({
      prepare({ first, from, task: { data } }) {
        if (first) loop.write(from.candidate.x);
        if (first && data.d) backend.write(d, data.d);
      },
      begin: [copy(backend, start, fista.d), fista.begin],
      step: fista.pass,
      accepted: fista.accepted,
    });
  },
};
