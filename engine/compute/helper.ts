import { parentPort, workerData } from 'node:worker_threads';
import { type Charter, Crew } from './thread-pool.ts';

parentPort?.once('message', (charter: Charter) => new Crew(charter, workerData.thread).serve());
