// A stranger's program. Its system is large enough for threads, and it checks the answer by itself.
import { createSolver, dense, linearSystem, surrogateBasic } from 'halfspace';

const [rows, cols] = [400, 500];
const values = new Float64Array(rows * cols).map((_, k) => Math.sin(k * k));

export async function job(backend, pause = 0) {
  const problem = linearSystem({ A: dense({ rows, cols, values }), upper: -0.5 });
  const solver = createSolver(problem, { backend, threads: 2, method: surrogateBasic() });
  await solver.solve();
  // A thread whose script is broken says so only once it has started.
  await new Promise((resolve) => setTimeout(resolve, pause));
  const { status, x, stages } = await solver.solve({ upper: -1 });
  solver.dispose();
  const row = (_, i) => x.reduce((sum, entry, j) => sum + values[i * cols + j] * entry, 0);
  const { backend: used, threads, note } = stages.at(-1);
  return {
    status,
    holds: Math.max(...Array.from({ length: rows }, row)) < -0.9999,
    backend: used,
    threads,
    note,
  };
}
