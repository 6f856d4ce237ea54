import type { ReactNode } from 'react';
import { toXyz, type Xyz } from '../../jobs/problem/geometry.ts';
import { spreadsOf } from '../../jobs/problem/spreads.ts';
import { formatPosition } from '../common/format.ts';
import { Block } from '../controls/layout.tsx';
import { setView, useView } from '../state/view.ts';
import { Stepper } from './Stepper.tsx';
import { SCOPES, type Selection, shortHertz } from './selection.ts';

const numbered = (index: number, count: number, place: Xyz): string =>
  `${count > 1 ? `${index + 1} of ${count}, ` : ''}at ${formatPosition(place)}`;

/** Steps through the frequencies, sources and receivers that the tab depends on. */
export function Showing({ selection: { run, frequencyIndex, source } }: { selection: Selection }): ReactNode {
  const { job, frequencies, shots } = run.record;
  const tab = useView((view) => view.tab);
  const receiver = useView((view) => view.receiver);
  const shot = shots[source];
  const spreads = spreadsOf(run.record);
  const spread = spreads.of(source);
  return (
    <Block title="Showing">
      {SCOPES[tab].frequency && (
        <Stepper
          label="Frequency"
          shown={shortHertz(frequencies[frequencyIndex])}
          index={frequencyIndex}
          count={frequencies.length}
          onChange={(index) => setView({ frequencyIndex: index })}
        />
      )}
      {SCOPES[tab].source && (
        <Stepper
          label="Source"
          shown={
            shot.length > 1
              ? `Shot ${source + 1}: ${shot.length} together`
              : numbered(source, shots.length, job.sources[shot[0]])
          }
          index={source}
          count={shots.length}
          onChange={(index) => setView({ source: index })}
        />
      )}
      {(tab === 'spectra' || tab === 'gathers') && (
        <Stepper
          label="Receiver"
          shown={
            spread[receiver]
              ? numbered(receiver, spread.length, toXyz(spread[receiver], job.domain))
              : `${receiver + 1}, not in this shot`
          }
          index={receiver}
          count={spreads.channels}
          onChange={(index) => setView({ receiver: index })}
        />
      )}
    </Block>
  );
}
