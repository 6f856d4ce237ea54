/** A method for a matrix, and its settings, as a user names them. */
import { z } from 'zod';
import { InputError } from '../../../engine/errors.ts';
import { algebraicMethod } from '../../../engine/methods/algebraic/methods.ts';
import type { AlgebraicSettings } from '../../../engine/precond/algebraic/settings.ts';
import { parseNamed } from '../../jobs/schema/named-settings.ts';
import { explainIssues } from '../../jobs/schema/problems.ts';

const whole = (least: number, most: number): z.ZodInt => z.int().min(least).max(most);

const settingsSchema = z
  .strictObject({
    restart: whole(1, 2000),
    drop: z.number().min(0).max(10),
    pattern: z.boolean(),
    lump: z.number().min(0).max(1),
    shift: z.number().min(0).max(10),
    parts: whole(1, 100_000),
    levels: whole(1, 100),
    rank: whole(0, 500),
    innerRank: whole(0, 500),
    innerSteps: whole(0, 200),
    sweeps: whole(1, 50),
    degree: whole(1, 12),
    flatness: whole(0, 2),
    theta: z.number().gt(0.5).max(1),
    tau: z.number().positive(),
    alpha: z.number().positive().max(100),
    updates: whole(1, 20),
    accuracy: z.number().positive().lt(1),
    rowEntries: whole(1, 500),
    form: z.string(),
    smoother: z.enum(['diagonal', 'fsai', 'block']),
    blockSize: whole(1, 100),
    shape: z.array(z.int().positive()).min(1).max(3),
    mostEntries: z.number().min(1),
    threads: whole(1, 256),
    seed: whole(1, 1e6),
  })
  .partial();

export interface Choice {
  name: string;
  settings: AlgebraicSettings;
  restart?: number;
}

/** NAME or NAME:KEY=VALUE:... */
export function parseChoice(text: string): Choice {
  const { name, entries } = parseNamed(text, 'gemslr:rank=20');
  const {
    settings: own,
    forms,
    needs,
  } = name === 'auto' ? { settings: [], forms: undefined, needs: [] } : algebraicMethod(name);
  const keys: string[] = [
    ...own,
    ...(forms ? ['form'] : []),
    ...(needs.some((need) => need === 'square') ? ['restart'] : []),
  ];
  for (const [key, value] of entries) {
    if (!keys.includes(key)) {
      const remedy = keys.length > 0 ? `Choose from: ${keys.join(', ')}` : 'It has none';
      throw new InputError(`${JSON.stringify(key)} is not a setting of ${name}. ${remedy}.`);
    }
    if (key === 'form' && !forms?.some((form) => form === value)) {
      throw new InputError(`${name} has no form ${JSON.stringify(value)}. Choose from: ${forms?.join(', ')}.`);
    }
  }
  const parsed = settingsSchema.safeParse(Object.fromEntries(entries), { reportInput: true });
  if (!parsed.success) {
    throw new InputError(
      `In the method ${JSON.stringify(text)}: ${explainIssues(settingsSchema, parsed.error.issues)[0].message}`,
    );
  }
  const { restart, ...settings } = parsed.data;
  return { name, settings, restart };
}
