import { describe, expect, test } from 'vitest';
import { type BackendChoice, nativeInstructionSets } from '../../../engine/compute/backends.ts';
import { placePoints } from '../../../engine/grid/points.ts';
import { SolverSession } from '../../../engine/session/session.ts';
import {
  problemOf,
  saltReceivers as receivers,
  relativeError,
  salt,
  saltSource as source,
} from '../../support/engine.ts';

describe('a session', () => {
  async function solveOn(threads: number, backend: BackendChoice, signal?: AbortController) {
    const session = new SolverSession({ threads, backend });
    try {
      await session.prepare(await problemOf(salt));
      const shots = [{ sources: await placePoints(salt.model, [source]) }];
      const onIteration = () => signal?.abort();
      return (await session.solve(shots, { receivers, field: 'window', onIteration, signal: signal?.signal }))[0];
    } finally {
      await session.close();
    }
  }

  test.each(nativeInstructionSets().length > 0 ? ['wasm', 'native'] : ['wasm'])(
    'on the %s back end gives the same bits for any number of threads',
    async (backend) => {
      const alone = await solveOn(1, backend);
      expect(alone.converged).toBe(true);
      for (const threads of [2, 5]) {
        const shared = await solveOn(threads, backend);
        expect(shared.history).toEqual(alone.history);
        expect(relativeError(shared.field, alone.field)).toBe(0);
      }
    },
  );

  test('gives the same field on both back ends', async (context) => {
    context.skip(nativeInstructionSets().length === 0, 'the native back end is not built');
    expect(relativeError((await solveOn(2, 'wasm')).field, (await solveOn(2, 'native')).field)).toBeLessThan(1e-4);
  });

  test('stops in the middle of a solve when aborted', async () => {
    await expect(solveOn(2, 'auto', new AbortController())).rejects.toMatchObject({ name: 'AbortError' });
  });
});
