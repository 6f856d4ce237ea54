import type { ReactNode } from 'react';
import { roundTo } from '../../../engine/format.ts';
import { AUTOMATIC, fieldsOf, NumberField, OptionalChoice, TextField } from '../controls/fields.tsx';
import { Fold, Row } from '../controls/layout.tsx';
import { edit, editSection, useJob } from '../state/document.ts';

const METHODS = { deflation: 'Deflation', direct: 'Direct', madp: 'MADP', cslp: 'CSLP alone' };
const PRECISIONS = { single: 'Single', double: 'Double' };
const SCHEMES = { 'second-order': 'Second order' };

const belowOne = (value: number): string | undefined => (value < 1 ? undefined : 'Must be below 1');

export function SolverEditor(): ReactNode {
  const job = useJob();
  const { solver = {}, grid = {}, survey = {} } = job;
  const changed = Object.keys({ ...solver, ...grid }).length > 0 || job.damping !== undefined;
  const reciprocity = typeof survey.reciprocity === 'boolean' ? (survey.reciprocity ? 'always' : 'never') : undefined;
  const ofGrid = fieldsOf(grid, (change) => editSection('grid', change));
  const ofSolver = fieldsOf(solver, (change) => editSection('solver', change));
  return (
    <Fold title="Solver settings" summary={changed ? 'Set by this job' : 'Automatic'}>
      <Row>
        <NumberField
          label="Error to aim for"
          unit="%"
          placeholder="1"
          optional
          check={(percent) => (percent >= 0.01 && percent <= 50 ? undefined : 'Must be from 0.01 to 50')}
          value={grid.accuracy ? roundTo(100 * grid.accuracy, 6) : undefined}
          onChange={(percent) => editSection('grid', { accuracy: percent && roundTo(percent / 100, 6) })}
        />
        <OptionalChoice
          label="Error estimate"
          fallback="On"
          options={{ off: 'Off' }}
          value={grid.accuracy === false ? 'off' : undefined}
          onChange={(choice) => editSection('grid', { accuracy: choice && false })}
        />
      </Row>
      <Row>
        <NumberField
          label="Points per wavelength"
          {...AUTOMATIC}
          min={2}
          value={grid.pointsPerWavelength}
          onChange={(pointsPerWavelength) => editSection('grid', { pointsPerWavelength, spacing: undefined })}
        />
        <NumberField
          label="or grid spacing"
          unit="m"
          {...AUTOMATIC}
          positive
          value={typeof grid.spacing === 'number' ? grid.spacing : undefined}
          onChange={(spacing) => editSection('grid', { spacing, pointsPerWavelength: undefined })}
        />
      </Row>
      <Row>
        <OptionalChoice label="Scheme" fallback="Compact" options={SCHEMES} {...ofGrid('scheme')} />
        <NumberField label="Layer thickness" unit="m" positive {...AUTOMATIC} {...ofGrid('layerThickness')} />
      </Row>
      <Row>
        <OptionalChoice label="Method" fallback="Automatic" options={METHODS} {...ofSolver('method')} />
        <OptionalChoice label="Precision" fallback="Automatic" options={PRECISIONS} {...ofSolver('precision')} />
      </Row>
      <Row>
        <NumberField
          label="Tolerance"
          placeholder="1e-4"
          optional
          positive
          check={belowOne}
          {...ofSolver('tolerance')}
        />
        <NumberField label="Most iterations" positive whole {...AUTOMATIC} {...ofSolver('maxIterations')} />
      </Row>
      <Row>
        <TextField
          label="Most memory"
          placeholder="Such as 8GiB"
          value={solver.maxMemory?.toString()}
          onChange={(maxMemory) => editSection('solver', { maxMemory })}
        />
        <NumberField
          label="Laplace damping"
          unit="1/s"
          placeholder={job.time ? 'Automatic' : '0'}
          optional
          min={0}
          value={job.damping}
          onChange={(damping) => edit((draft) => Object.assign(draft, { damping }))}
        />
      </Row>
      <OptionalChoice
        label="Reciprocity: solve from the receivers"
        fallback="When it saves work"
        options={{ always: 'Always', never: 'Never' }}
        value={reciprocity}
        onChange={(choice) => editSection('survey', { reciprocity: choice && choice === 'always' })}
      />
    </Fold>
  );
}
