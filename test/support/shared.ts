import { existsSync } from 'node:fs';
import type { TestContext } from 'vitest';
import { packagePath } from '../../engine/package-root.ts';

export const sharedPath = (...parts: string[]) => packagePath('..', 'shared', ...parts);
export const hasShared = existsSync(sharedPath('data'));

export function needShared(context: TestContext) {
  context.skip(!hasShared, 'the reference data in ../shared is absent');
}
