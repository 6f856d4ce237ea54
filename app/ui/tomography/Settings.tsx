import { Button } from '@mantine/core';
import type { ReactNode } from 'react';
import { DEFAULTS } from '../../../engine/tomography/settings.ts';
import type { TomographyRecord } from '../../workflows/tomography/record.ts';
import { DECIMAL_MARKS, fileName, formatCount, formatNumber, formatShape } from '../common/format.ts';
import { AUTOMATIC, fieldsOf, NumberField, OptionalChoice } from '../controls/fields.tsx';
import { Block, Facts, Fold, Hint, Messages, Row } from '../controls/layout.tsx';
import { attempt } from '../state/session.ts';
import { choosePicks, chooseStations } from './actions.ts';
import { editSettings, useTomography } from './state.ts';

const named = (path?: string): ReactNode => path && <span title={path}>{fileName(path)}</span>;

export function PicksBlock(): ReactNode {
  const { file, settings } = useTomography();
  return (
    <Block title="Picks">
      <Button variant={file ? 'default' : 'filled'} onClick={() => attempt(choosePicks)}>
        Choose picks…
      </Button>
      {file && !/\.sgt$/i.test(file) && (
        <>
          <Row>
            <Button variant="default" onClick={() => attempt(() => chooseStations('sources'))}>
              Sources…
            </Button>
            <Button variant="default" onClick={() => attempt(() => chooseStations('receivers'))}>
              Receivers…
            </Button>
          </Row>
          <Hint>Station files beside the table, such as shots.geo and receivers.geo, are found without this.</Hint>
        </>
      )}
      <Facts facts={{ File: named(file), Sources: named(settings.sources), Receivers: named(settings.receivers) }} />
    </Block>
  );
}

export function SettingsFold(): ReactNode {
  const settings = useTomography((view) => view.settings);
  const field = fieldsOf(settings, editSettings);
  const { sources, receivers, ...own } = settings;
  const given = Object.values(own).filter((value) => value !== undefined).length;
  const free = { ...AUTOMATIC, positive: true };
  return (
    <Fold title="Settings" summary={given ? `${given} given` : 'Chosen from the picks'}>
      <Row>
        <NumberField
          {...free}
          label="Error of a pick"
          unit="ms"
          value={settings.error && 1000 * settings.error}
          onChange={(error) => editSettings({ error: error && error / 1000 })}
        />
        <OptionalChoice
          label="Times are in"
          fallback="As the file says"
          options={{ s: 's', ms: 'ms', us: 'µs' }}
          {...field('timeUnit')}
        />
      </Row>
      <Row>
        <NumberField {...free} label="Spacing" unit="m" {...field('spacing')} />
        <NumberField {...free} label="Depth" unit="m" {...field('depth')} />
      </Row>
      <Row>
        <NumberField {...free} label="Smoothing" {...field('smoothing')} />
        <NumberField
          {...free}
          label="Vertical weight"
          placeholder={String(DEFAULTS.verticalWeight)}
          {...field('verticalWeight')}
        />
      </Row>
      <Row>
        <NumberField
          {...free}
          whole
          label="Most iterations"
          placeholder={String(DEFAULTS.iterations)}
          {...field('iterations')}
        />
        <OptionalChoice
          label="Dimensions"
          fallback="Automatic"
          options={{ 2: 'A section', 3: 'A volume' }}
          value={settings.dimensions && (`${settings.dimensions}` as const)}
          onChange={(chosen) => editSettings({ dimensions: chosen && (chosen === '2' ? 2 : 3) })}
        />
      </Row>
      <OptionalChoice label="Decimal mark" fallback="Automatic" options={DECIMAL_MARKS} {...field('decimal')} />
    </Fold>
  );
}

export function ResultBlock({ record, folder }: { record: TomographyRecord; folder: string }): ReactNode {
  const { shape } = record.lattice;
  return (
    <Block title="Result">
      <Facts
        facts={{
          Picks: formatCount(record.picks),
          RMS: `${formatNumber(1000 * record.rmsSeconds, 3)} ms`,
          'Chi-squared': formatNumber(record.chiSquared, 3),
          Smoothing: formatNumber(record.smoothing, 3),
          Iterations: record.history.length - 1,
          Nodes: formatShape(record.dimensions === 3 ? shape : { x: shape.x, z: shape.z }),
        }}
      />
      <Hint>The model and its pictures are in {folder}</Hint>
      <Messages kind="note" texts={record.assumptions} />
    </Block>
  );
}
