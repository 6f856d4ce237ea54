import { parentPort, workerData } from 'node:worker_threads';
import { createMarcher, type Fan } from './marcher.ts';

const march = createMarcher(workerData);
parentPort?.on('message', (fan: Fan) => parentPort?.postMessage(march(fan)));
