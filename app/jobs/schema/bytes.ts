import { z } from 'zod';

const SIZE = /^\s*(\d+(?:\.\d+)?)\s*(?:([kKmMgGtT])([iI]?))?[bB]?\s*$/;

/** "8GiB" is 8 x 2^30 bytes and "8GB" is 8 x 10^9. NaN for anything that is not a size. */
export function parseBytes(size: string | number): number {
  if (typeof size === 'number') return size;
  const match = SIZE.exec(size);
  if (!match) return Number.NaN;
  const power = match[2] ? 'kmgt'.indexOf(match[2].toLowerCase()) + 1 : 0;
  return Math.round(Number(match[1]) * (match[3] ? 1024 : 1000) ** power);
}

export const bytesSchema = z
  .union([z.string(), z.number()])
  .refine((size) => parseBytes(size) > 0, { error: 'must be a size such as "8GiB" or "500MB"' });
