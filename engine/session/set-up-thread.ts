import { serveTasks } from '../compute/task-pool.ts';
import { slabFiltering } from '../grid/medium.ts';
import { fieldWeighting } from '../physics/acoustic/column-fit/field-nodes.ts';
import { columnFitting } from '../physics/acoustic/column-fit/fit.ts';

serveTasks([slabFiltering, columnFitting, fieldWeighting]);
