import { InputError } from '../../../engine/errors.ts';
import { Access } from '../access/access.ts';
import { pack, unpack } from '../transport/child.ts';
import { describeFailure } from '../transport/failure.ts';
import type { Reply } from '../transport/wire.ts';
import type { ReaderRequest } from './client.ts';
import { READER_METHODS } from './methods.ts';

async function answer({ id, method, params, allowed }: ReaderRequest): Promise<Reply> {
  try {
    if (!Object.hasOwn(READER_METHODS, method)) throw new InputError(`There is no request named ${method}.`);
    const handler = READER_METHODS[method as keyof typeof READER_METHODS];
    return { id, result: await handler(params as never, new Access(allowed)) };
  } catch (error) {
    return { id, error: describeFailure(error) };
  }
}

process.on('message', async (text) => process.send?.(pack(await answer(unpack(text)))));
process.on('disconnect', () => process.exit());
