import { expect, it } from 'vitest';
import { isCertificate, isRay, programResidual } from '../../bench/claims.js';
import { benchmarkFiles, dataFiles, prostateCase, readData } from '../../scripts/data.js';
import { planted } from '../../src/benchmark/planted.js';
import { distance } from '../../src/benchmark/system.js';
import { linearProgram, linearSystem, solve } from '../../src/index.js';
import { readModel } from '../../src/io/index.js';
import { BACKENDS } from '../support/backends.js';
import { describeWithData } from '../support/data.js';
import { eachSlowIf, SLOW } from '../support/slow.js';

const methodsOf = ({ stages }) => stages.map(({ method }) => method);

eachSlowIf((backend) => backend === 'webgpu', BACKENDS)(
  'a thin system started on %s is handed to steps with momentum or memory',
  async (backend) => {
    const thin = planted({ rows: 1200, cols: 600, perRow: 12, slack: 0.001 });
    const result = await solve(linearSystem(thin), { backend, tolerance: 1e-9 });
    expect([result.status, distance(thin, result.x) <= 1e-9]).toEqual(['solved', true]);
    expect(result.stages[1]).toMatchObject({
      method: backend === 'cpu' ? 'relaxation-momentum' : 'surrogate-lbfgs',
      backend,
    });
    expect(result.iterations).toBe(result.stages.reduce((sum, stage) => sum + stage.iterations, 0));
  },
);

describeWithData('public models', () => {
  const isLarge = ({ reference }) => reference.nonzeros > 1500;
  const load = async (file) => readModel(readData(file));

  eachSlowIf(isLarge, dataFiles(/^netlib\//))('$file has its optimum', async ({ file, reference }) => {
    const model = await load(file);
    const { status, x, duals, objective } = await solve(linearProgram(model));
    expect([status, programResidual(model, x, duals) <= 1e-6]).toEqual(['solved', true]);
    expect(Math.abs(objective - reference.objective)).toBeLessThan(
      1e-5 * (1 + Math.abs(reference.objective)),
    );
  });

  eachSlowIf(isLarge, dataFiles(/^netlib-infeasible\//))(
    '$file is decided, with or without its objective',
    async ({ file }) => {
      const model = await load(file);
      for (const kind of [linearSystem, linearProgram]) {
        const { status, x, certificate } = await solve(kind(model));
        // A model may miss by less than the tolerance, and then has a point.
        expect(status === 'solved' ? distance(model, x) <= 1e-6 : isCertificate(model, certificate)).toBe(
          true,
        );
      }
    },
  );

  it('perold climbs the whole ladder, the same way each time', async () => {
    const problem = linearSystem(await load('netlib/perold.mps.gz'));
    const [first, second] = [await solve(problem), await solve(problem)];
    expect([first.status, methodsOf(first)]).toEqual([
      'solved',
      ['relaxation', 'relaxation-momentum', 'interior-point'],
    ]);
    expect(second.x).toEqual(first.x);
  });

  it('the stages account for the time of presolve, ordering and polishing', async () => {
    const problem = linearProgram(await load('netlib/25fv47.mps.gz'));
    const times = [];
    const { stages } = await solve(problem, { onProgress: ({ seconds }) => times.push(seconds) });
    expect(stages.map(({ method }) => method)).toEqual(['interior-point']);
    expect(stages[0].seconds).toBeGreaterThan(times.at(-1));
  });

  it.each(benchmarkFiles(/\/(VALUES|HUESTIS|QSHARE1B|CVXQP1_M|QSCFXM2)\./))(
    '$file has its optimum',
    async ({ file, reference }) => {
      const { status, objective } = await solve(linearProgram(await load(file)));
      expect([status, Math.abs(objective / reference.objective - 1) < 1e-5]).toEqual(['solved', true]);
    },
  );

  it('gas11 is unbounded', async () => {
    const model = await load('model-formats/gas11.mps.gz');
    const { status, ray } = await solve(linearProgram(model));
    expect([status, isRay(model, ray)]).toEqual(['unbounded', true]);
  });

  it('the prostate case has a plan under 65 Gy, and none under 60', SLOW, async () => {
    const under = await prostateCase();
    expect(distance(under(65), (await solve(linearSystem(under(65)))).x)).toBeLessThanOrEqual(1e-6);
    expect(isCertificate(under(60), (await solve(linearSystem(under(60)))).certificate)).toBe(true);
  });
});
