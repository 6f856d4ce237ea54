import { createContext, useContext, useMemo } from 'react';
import type { Point } from '../../../engine/grid/geometry.ts';
import type { Role } from '../../../models/stations/station.ts';
import type { Plan } from '../../jobs/plan/describe.ts';
import type { Result } from '../../server/protocol.ts';
import type { EarthSummary } from '../../server/reader/model-methods.ts';
import { type Answer, call, useLatest, useRequest } from './connection.ts';
import type { EditedJob } from './document.ts';
import { useSession } from './session.ts';

export const ROLES: Role[] = ['sources', 'receivers'];
const PLAN_DELAY_MILLISECONDS = 350;

/** What the server makes of the job that is being edited. */
interface Setup {
  earth: Answer<EarthSummary>;
  points: Answer<Record<Role, Result<'job.points'>>>;
  plan: Answer<Plan>;
}

export const SetupContext = createContext<Setup>({
  earth: { busy: true },
  points: { busy: true },
  plan: { busy: true },
});
export const useSetup = (): Setup => useContext(SetupContext);

function useStable<T>({ data, error, busy }: Answer<T>): Answer<T> {
  return useMemo(() => ({ data, error, busy }), [data, error, busy]);
}

const keyOf = (job: EditedJob): string => JSON.stringify({ ...job, name: undefined });
let passed: { key: string; plan: Plan } | undefined;

async function askForPlan(job: EditedJob): Promise<Plan> {
  const plan = await call('job.plan', job);
  passed = plan.fits ? { key: keyOf(job), plan } : undefined;
  return plan;
}

/** A job that has just passed Check is not planned again. */
export const planOf = async (job: EditedJob): Promise<Plan> =>
  passed?.key === keyOf(job) ? passed.plan : askForPlan(job);

/** The plan reads the whole model, so it is asked for only while it is `shown`. */
export function useSetupOf(job: EditedJob, shown: boolean): Setup {
  const question = { model: job.model, domain: job.domain };
  const earth = useStable(useRequest('model.describe', question));
  const dimensions = earth.data?.domain.y ? 3 : 2;
  const expand = (role: Role, source?: Point): Promise<Result<'job.points'>> =>
    call('job.points', { earth: question, role, entries: job[role], dimensions, source });
  const pointsKey = earth.data && JSON.stringify([question, dimensions, job.sources, job.receivers]);
  const points = useStable(
    useLatest(pointsKey, async () => {
      const sources = await expand('sources');
      return { sources, receivers: await expand('receivers', sources[0]?.points[0]) };
    }),
  );
  const attempts = useSession((session) => session.refusals);
  const planKey = shown ? `${keyOf(job)} ${attempts}` : undefined;
  const plan = useStable(useLatest(planKey, () => askForPlan(job), PLAN_DELAY_MILLISECONDS));
  return useMemo(() => ({ earth, points, plan }), [earth, points, plan]);
}

/** Why a job with this plan cannot be solved here. */
export function refusalsOf(plan: Plan, freeDisk = Infinity): string[] {
  const noRoom = 'The results would not fit on the disk. Free some space, or do not keep the wavefields.';
  return [...(plan.fits ? [] : [plan.warnings[0]]), ...(plan.diskBytes > freeDisk ? [noRoom] : [])];
}
