import { serveTasks } from '../compute/task-pool.ts';
import { marching } from './marcher.ts';

serveTasks([marching]);
