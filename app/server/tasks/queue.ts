import type { ChildProcess } from 'node:child_process';
import type { Access } from '../access/access.ts';
import { describeExit, pack, startChild, unpack } from '../transport/child.ts';
import type { FromEngine, TaskRecord, ToEngine } from './task.ts';

/** How long a cancelled engine has to tidy up before it is killed. Finished solves are on disk either way. */
const GRACE_MILLISECONDS = 500;

export const isActive = ({ state }: TaskRecord): boolean => state === 'queued' || state === 'running';

/** Runs tasks one at a time, each in a fresh engine process, which gives all its memory back when it ends. */
export class TaskQueue {
  records: TaskRecord[] = [];
  private readonly params = new Map<number, unknown>();
  private running?: { record: TaskRecord; child: ChildProcess; cancelled: boolean };
  private nextId = 1;
  private readonly access: Access;
  private readonly onChange: () => void;

  constructor(access: Access, onChange: () => void) {
    this.access = access;
    this.onChange = onChange;
  }

  get busy(): boolean {
    return this.records.some(isActive);
  }

  add(task: Pick<TaskRecord, 'kind' | 'title' | 'folder'>, params: unknown): TaskRecord {
    const record: TaskRecord = { ...task, id: this.nextId++, state: 'queued', message: '' };
    this.records.push(record);
    this.params.set(record.id, params);
    this.advance();
    return record;
  }

  cancel(id: number): void {
    if (this.running?.record.id === id) {
      const { child } = this.running;
      this.running.cancelled = true;
      child.send(pack<ToEngine>('cancel'), () => {});
      setTimeout(() => child.kill('SIGKILL'), GRACE_MILLISECONDS).unref();
    } else {
      this.change(id, (record) => record.state === 'queued', { state: 'cancelled', message: 'Cancelled.' });
    }
  }

  /** Runs a stopped task again in the same folder, where it goes on from what it had stored. */
  resume(id: number): void {
    this.change(id, (record) => !isActive(record), { state: 'queued', message: '', progress: undefined });
  }

  dismiss(id: number): void {
    this.records = this.records.filter((record) => record.id !== id || isActive(record));
    if (!this.records.some((record) => record.id === id)) this.params.delete(id);
    this.onChange();
  }

  close(): void {
    this.records = [];
    this.running?.child.kill('SIGKILL');
  }

  private change(id: number, applies: (record: TaskRecord) => boolean, update: Partial<TaskRecord>): void {
    const record = this.records.find((candidate) => candidate.id === id);
    if (record && applies(record)) Object.assign(record, update);
    this.advance();
  }

  private advance(): void {
    const next = this.records.find((record) => record.state === 'queued');
    if (next && !this.running) this.launch(next);
    this.onChange();
  }

  private launch(record: TaskRecord): void {
    const child = startChild('tasks/main');
    const running = { record, child, cancelled: false };
    let ending: Exclude<FromEngine, { progress: unknown }> | undefined;
    const finish = (cause: string): void => {
      if (this.running !== running) return;
      this.running = undefined;
      ending ??= {
        state: 'failed',
        message: `The engine ${cause}. Your set-up and the finished solves are safe. Resume, or lower the frequency or crop the model if memory is short.`,
      };
      if (running.cancelled && ending.state === 'failed') {
        ending = { state: 'cancelled', message: 'Cancelled. What was finished is kept.' };
      }
      Object.assign(record, ending, { pid: undefined });
      this.advance();
    };
    child.on('message', (text) => {
      const message = unpack<FromEngine>(text);
      if ('progress' in message) record.progress = message.progress;
      else ending = message;
      this.onChange();
    });
    // 'close' waits for the last message, which 'exit' does not.
    child.on('close', (code, signal) => finish(describeExit(code, signal)));
    child.on('error', (error) => finish(`failed (${error.message})`));
    this.running = running;
    Object.assign(record, { state: 'running', pid: child.pid });
    const { kind, folder, id } = record;
    child.send(pack<ToEngine>({ kind, folder, params: this.params.get(id), allowed: this.access.roots }));
  }
}
