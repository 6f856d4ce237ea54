import { parentPort, workerData } from 'node:worker_threads';
import { type Charter, Crew } from './crew.ts';

parentPort?.once('message', (charter: Charter) => new Crew(charter, workerData.thread).serve());
