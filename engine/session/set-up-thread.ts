import { serveTasks } from '../compute/task-pool.ts';
import { slabFiltering } from '../grid/medium.ts';
import { contrastFinding } from '../physics/acoustic/column-fit/contrasts.ts';
import { fieldWeighting } from '../physics/acoustic/column-fit/field-nodes.ts';
import { columnFitting } from '../physics/acoustic/column-fit/fit.ts';
import { surfaceFitting } from '../physics/topography/fit.ts';

serveTasks([slabFiltering, contrastFinding, columnFitting, fieldWeighting, surfaceFitting]);
