import { expect, test } from 'vitest';
import { COMMAND, start, survey } from '../../support/jobs.ts';

/** A frame as the manual describes it, without the product's encoder. */
function frame(message: object) {
  const text = Buffer.from(JSON.stringify(message));
  const bytes = Buffer.alloc(8 + 8 * Math.ceil((4 + text.length) / 8));
  bytes.writeBigUInt64LE(BigInt(bytes.length - 8));
  bytes.writeUInt32LE(text.length, 8);
  text.copy(bytes, 12);
  return bytes;
}

test('calls are answered however their bytes are cut, and the end of the input ends the engine', async () => {
  const { child, ended } = start([...COMMAND, 'stdio']);
  let answers = '';
  child.stdout?.on('data', (bytes) => {
    answers += bytes;
  });
  const calls = [
    { id: 1, call: 'toString' },
    { id: 2, of: 1, call: 'forward' },
    { id: 3, call: 'plan', params: { job: survey({ name: 'Sleipner \u00d8st' }) } },
  ];
  await expect.poll(() => answers, { timeout: 60_000 }).toBe('helmwave stdio 1\n');
  const bytes = Buffer.concat([{ release: 9 }, ...calls].map(frame));
  for (let at = 0; at < bytes.length; at += 5) {
    await new Promise((written) => child.stdin?.write(bytes.subarray(at, at + 5), written));
  }
  await expect.poll(() => answers, { timeout: 60_000 }).toMatch(/"id":3,"result":.*"fits":true/);
  expect(answers).toMatch(/"id":1,"error":\{"kind":"input","message":"This engine has no call/);
  expect(answers).toMatch(/"id":2,"error":\{"kind":"input","message":"This has been closed/);
  child.stdin?.end();
  expect(await ended).toMatchObject({ status: 0, stderr: '' });
});

test('text in place of frames gets one message', async () => {
  const { child, ended } = start([...COMMAND, 'stdio']);
  child.stdin?.write('solve job.json\n');
  expect(await ended).toMatchObject({ status: 2, stderr: expect.stringMatching(/^Error: .*talks to a program.*\n$/) });
});
