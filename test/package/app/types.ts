// A stranger's library. Its exports make the compiler name our types, and its mistakes must be refused.
import * as h from 'halfspace';
import { catalogue } from 'halfspace/catalogue';
import { denoise } from 'halfspace/imaging';
import { readModel } from 'halfspace/io';
import { planTreatment } from 'halfspace/radiotherapy';
import { parallelBeam, reconstruct } from 'halfspace/tomography';

const A = [[1, 2]];
const f = h.leastSquares({ A, b: [1] });

export const problems = [
  h.linearSystem({ A, upper: 1 }),
  h.linearProgram({ A, cost: new Float32Array(2) }),
  h.leastViolation({ A }),
  h.feasibility({ sets: [h.ball()] }),
  h.splitEquality({ A, B: A, C: h.ball(), Q: h.ball() }),
  h.minimize({ f, g: h.l1() }),
  h.convexQuartic({ A, c: [1, 2] }),
  h.quadraticInverse({ A, d: [1] }),
  h.variationalInequality({ F: (x, out) => out.set(x), dimension: 2 }),
  h.saddlePoint({ F: h.ball(), K: A }),
] as const;
export const options: h.MethodOptions<typeof h.surrogateBasic> = { relaxation: 1.5 };
export const solver = h.createSolver(problems[1], { method: catalogue[0]?.create() ?? h.halpernPdhg() });
export const results = [
  readModel('').then((model) => h.solve(h.linearProgram(model))),
  reconstruct({ projector: parallelBeam({ size: 1, angles: [0] }), sinogram: [1] }),
  denoise({ image: A }),
  planTreatment({ influence: A, structures: [] }),
] as const;
export const duals: Promise<Float64Array | undefined> = solver
  .solve({ cost: [1, 1] })
  .then((result) => result.duals);

// @ts-expect-error: a system has no duals
h.solve(problems[0]).then((result) => result.duals);
// @ts-expect-error: nor a cost
h.createSolver(problems[0]).solve({ cost: [1, 1] });
// @ts-expect-error: no such option
export const misspelt: h.MethodOptions<typeof h.surrogateBasic> = { relax: 1 };
// @ts-expect-error: a smooth function has no prox
h.minimize({ f, g: f });
// @ts-expect-error: this class is exported as a type alone
new h.CsrMatrix();

// @ts-expect-error: a method for sets is none for a linear system
h.solve(problems[0], { method: h.cq() });
// @ts-expect-error: nor is a Newton method for a variational inequality
h.createSolver(problems[8], { method: h.newtonCg() });

// Code that names no family goes on compiling.
const methods = [h.cq(), h.surrogateBasic(), h.newtonCg()];
const anyMethod: h.Method = h.surrogateBasic();
const anyOptions: h.SolveOptions = { method: anyMethod };
const anyProblem: h.Problem = problems[0];
export let chosen = h.cq();
chosen = h.surrogateBasic();
export const timed = <Fields extends object>(problem: h.Problem<Fields>, method: h.Method) =>
  h.solve(problem, { method });
export const loose = [
  ...methods.map((method) => h.solve(problems[0], { method })),
  ...problems.map((problem) => h.solve<object>(problem, { method: h.halpernPdhg() })),
  h.solve(problems[0], anyOptions),
  h.solve(anyProblem, { method: h.cq() }),
  h.solve(problems[1], { method: h.halpernPdhg() }).then((result) => result.duals),
  timed(problems[1], h.interiorPoint()),
];
