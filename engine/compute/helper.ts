import { parentPort, workerData } from 'node:worker_threads';
import { type PoolState, ThreadPool } from './thread-pool.ts';

parentPort?.once('message', (state: PoolState) => new ThreadPool(state, workerData.thread).serve());
