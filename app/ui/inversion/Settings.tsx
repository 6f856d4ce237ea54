import { Button } from '@mantine/core';
import type { ReactNode } from 'react';
import { listFrequencies } from '../../jobs/schema/frequencies.ts';
import type { InversionSpec } from '../../jobs/schema/inversion.ts';
import { Choice, fieldsOf, NumberField, NumbersField, OptionalChoice, Tick } from '../controls/fields.tsx';
import { Block, Fold, Hint, Row } from '../controls/layout.tsx';
import { QUANTITIES } from '../render/scales.ts';
import { edit, useDocument, useJob } from '../state/document.ts';
import { titleOf } from '../state/runs.ts';
import { goTo } from '../state/session.ts';
import { editInversion } from './state.ts';

const METHODS = { lbfgs: 'L-BFGS', 'gauss-newton': 'Gauss-Newton' };
const MISFITS = { 'least-squares': 'Least squares', huber: 'Huber', logarithmic: 'Logarithmic', phase: 'Phase only' };
const DEFAULT = { optional: true, placeholder: 'auto' } as const;
const NONE = { optional: true, placeholder: 'none' } as const;

const useSettings = (): InversionSpec => useJob().inversion ?? {};

function SmoothingField({ label, setting }: { label: string; setting: 'smoothStart' | 'smoothing' }): ReactNode {
  const value = useSettings()[setting];
  const byAxis = typeof value === 'object';
  return (
    <NumberField
      {...{ label, unit: 'm', min: 0, optional: true, placeholder: byAxis ? 'by axis' : 'none' }}
      value={byAxis ? undefined : value}
      onChange={(metres) => editInversion({ [setting]: metres })}
    />
  );
}

export function JobSummary(): ReactNode {
  const title = useDocument(titleOf);
  const { frequencies, inversion } = useJob();
  const change = (
    <Button size="compact-xs" variant="subtle" onClick={() => goTo('survey')}>
      Edit the model and survey
    </Button>
  );
  return (
    <Block title="Job" aside={change}>
      <span className="clipped">{title}</span>
      {frequencies && (
        <NumbersField
          label="Frequencies"
          unit="Hz"
          values={listFrequencies(frequencies)}
          check={(list) => (list.every((frequency) => frequency > 0) ? undefined : 'Must be above 0')}
          onChange={(list) => edit((job) => Object.assign(job, { frequencies: list }))}
        />
      )}
      {inversion?.groups && <Hint>They are inverted in the groups that the job file gives.</Hint>}
    </Block>
  );
}

export function StartingModel(): ReactNode {
  const settings = useSettings();
  const field = fieldsOf(settings, editInversion);
  const { mask } = settings;
  return (
    <Block title="1. Starting model">
      <Row>
        <SmoothingField label="Smooth over" setting="smoothStart" />
        <NumberField label="Sample spacing" unit="m" positive optional placeholder="model's" {...field('spacing')} />
      </Row>
      <Tick
        label="Keep the water fixed"
        value={Boolean(mask?.water)}
        onChange={(water) => editInversion({ mask: { ...mask, water } })}
      />
    </Block>
  );
}

const NAMES = ['vp', 'density', 'q'] as const;

/** A property that the model lacks has no value to start from. */
function Parameters(): ReactNode {
  const { model } = useJob();
  const { parameters = ['vp'], gardner } = useSettings();
  const choose = (name: (typeof NAMES)[number], on: boolean): void => {
    const chosen = NAMES.filter((one) => (one === name ? on : parameters.includes(one)));
    const canTie = chosen.includes('vp') && !chosen.includes('density');
    if (chosen.length > 0) editInversion({ parameters: chosen, gardner: canTie ? gardner : undefined });
  };
  const lacking = NAMES.filter((name) => model[name] === undefined);
  return (
    <>
      <Row>
        {NAMES.map((name) => (
          <Tick
            key={name}
            label={QUANTITIES[name].name}
            disabled={lacking.includes(name) && !parameters.includes(name)}
            value={parameters.includes(name)}
            onChange={(on) => choose(name, on)}
          />
        ))}
      </Row>
      {lacking.length > 0 && <Hint>To invert for density or Q, give the model one to start from.</Hint>}
      <Tick
        label="Tie density to velocity by Gardner's rule"
        disabled={!parameters.includes('vp') || parameters.includes('density')}
        value={Boolean(gardner)}
        onChange={(on) => editInversion({ gardner: on || undefined })}
      />
      {parameters.map((name) => name !== 'vp' && <OtherBounds key={name} name={name} />)}
    </>
  );
}

function OtherBounds({ name }: { name: 'density' | 'q' }): ReactNode {
  const { bounds } = useSettings();
  const { unit } = QUANTITIES[name];
  const field = fieldsOf(bounds?.[name] ?? {}, (change) =>
    editInversion({ bounds: { ...bounds, [name]: { ...bounds?.[name], ...change } } }),
  );
  const noun = name === 'q' ? 'Q' : name;
  return (
    <Row>
      <NumberField label={`Lowest ${noun}`} unit={unit || undefined} positive {...DEFAULT} {...field('min')} />
      <NumberField label={`Highest ${noun}`} unit={unit || undefined} positive {...DEFAULT} {...field('max')} />
    </Row>
  );
}

/** One number within a group of settings. */
function Part<Group extends 'bounds' | 'offsets' | 'regularisation'>(props: {
  group: Group;
  name: keyof NonNullable<InversionSpec[Group]> & string;
  label: string;
  unit?: string;
}): ReactNode {
  const { group, name, ...labels } = props;
  const values = useSettings()[group] as Record<string, number> | undefined;
  return (
    <NumberField
      {...labels}
      {...(group === 'regularisation' ? NONE : DEFAULT)}
      min={0}
      value={values?.[name]}
      onChange={(value) => editInversion({ [group]: { ...values, [name]: value } })}
    />
  );
}

export function MethodSettings(): ReactNode {
  const settings = useSettings();
  const {
    method = 'lbfgs',
    misfit,
    sourceEstimation,
    illumination = true,
    batch,
    holdOut,
    parameters = ['vp'],
  } = settings;
  const field = fieldsOf(settings, editInversion);
  return (
    <>
      <Block title="3. Method">
        <Row>
          <Choice label="Optimiser" options={METHODS} value={method} onChange={(to) => editInversion({ method: to })} />
          <Choice
            label="Misfit"
            options={MISFITS}
            value={misfit?.type ?? 'least-squares'}
            onChange={(type) => editInversion({ misfit: { type } })}
          />
        </Row>
        <Row>
          <NumberField label="Iterations a group" whole positive {...DEFAULT} {...field('iterations')} />
          <SmoothingField label="Smooth updates" setting="smoothing" />
        </Row>
      </Block>
      <Fold title="Invert for" summary={parameters.map((name) => QUANTITIES[name].name).join(', ')}>
        <Parameters />
      </Fold>
      <Fold title="More settings" summary="Bounds, offsets, weights">
        <Row>
          <Part group="bounds" name="min" label="Slowest" unit="m/s" />
          <Part group="bounds" name="max" label="Fastest" unit="m/s" />
        </Row>
        <Row>
          <Part group="offsets" name="min" label="Shortest offset" unit="m" />
          <Part group="offsets" name="max" label="Longest offset" unit="m" />
        </Row>
        <Row>
          <Part group="regularisation" name="tikhonov" label="Tikhonov weight" />
          <Part group="regularisation" name="totalVariation" label="Total variation" />
        </Row>
        <NumberField
          {...{ label: 'Random shots an iteration', whole: true, positive: true, optional: true, placeholder: 'all' }}
          value={batch?.size}
          onChange={(size) => editInversion({ batch: size === undefined ? undefined : { ...batch, size } })}
        />
        <Row>
          <OptionalChoice
            label="Source wavelet"
            fallback="Automatic"
            options={{ true: 'Estimate it', false: "The job's" }}
            value={sourceEstimation?.toString()}
            onChange={(to) => editInversion({ sourceEstimation: to === undefined ? undefined : to === 'true' })}
          />
          <NumberField
            {...{ label: 'Traces held out', unit: '%', min: 0, ...DEFAULT }}
            value={holdOut === undefined ? undefined : 100 * holdOut}
            check={(share) => (share > 50 ? 'At most 50' : undefined)}
            onChange={(share) => editInversion({ holdOut: share === undefined ? undefined : share / 100 })}
          />
        </Row>
        <Tick label="Scale updates by the illumination" {...field('illumination')} value={Boolean(illumination)} />
      </Fold>
    </>
  );
}
