import Papa from 'papaparse';
import { SIGN_CONVENTION } from '../../../models/export/description.ts';
import { writeWhole } from '../../../models/io/output-file.ts';
import type { SolveRecord } from '../../jobs/results/record.ts';
import type { Run } from '../../jobs/results/run.ts';

const COLUMNS =
  'frequency_hz,source,receiver,source_name,receiver_name,source_x_m,source_y_m,source_z_m,x_m,y_m,z_m,' +
  'real,imag,amplitude,phase_rad,converged,damping_per_s,units,time_convention';

export const pressureUnits = ({ record }: Run): string => (record.job.domain.y ? '1/m' : '1');

/** A name that a spreadsheet would run as a formula is written as text. */
const nameCell = (name = ''): string => (name ? Papa.unparse([[name]], { escapeFormulae: /^\s*[=+\-@\t\r]/ }) : '');

/** One row for each frequency, source and receiver; of every solve unless some are given. */
export function writeReceiversCsv(run: Run, path: string, solves: SolveRecord[] = run.record.solves): Promise<void> {
  const { job, shots, damping } = run.record;
  const names = job.receivers.map(({ name }) => nameCell(name));
  return writeWhole(path, async (file) => {
    let written = 0;
    const append = async (text: string): Promise<void> => {
      const bytes = Buffer.from(text);
      await file.write(bytes, written);
      written += bytes.length;
    };
    await append(`${COLUMNS}\n`);
    for (const { frequency, frequencyIndex, source, converged } of solves) {
      const { data } = await run.receivers({ frequencyIndex, source });
      const fired = shots[source].length === 1 ? job.sources[shots[source][0]] : undefined;
      const [sourceName, place] = [nameCell(fired?.name), [fired?.x, fired?.y, fired?.z]];
      const common = [converged, damping, pressureUnits(run), SIGN_CONVENTION];
      const rows = job.receivers.map(({ x, y, z }, index) => {
        const [re, im] = [data[2 * index], data[2 * index + 1]];
        const value = [re, im, Math.hypot(re, im), Math.atan2(im, re)];
        return `${[frequency, source, index, sourceName, names[index], ...place, x, y, z, ...value, ...common].join()}\n`;
      });
      await append(rows.join(''));
    }
  });
}
