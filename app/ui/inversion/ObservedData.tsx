import { Button } from '@mantine/core';
import type { ReactNode } from 'react';
import { fileName } from '../common/format.ts';
import { Tick } from '../controls/fields.tsx';
import { Block, Facts, Hint, Message, Row } from '../controls/layout.tsx';
import { TaskCard } from '../running/TaskCard.tsx';
import { useJob } from '../state/document.ts';
import { isActive } from '../state/runs.ts';
import { attempt } from '../state/session.ts';
import { chooseObservedData, modelObservedData, surveyKey } from './actions.ts';
import { editInversion, useInversion, useTaskIn } from './state.ts';

export function ObservedData(): ReactNode {
  const job = useJob();
  const observing = useInversion((view) => view.observing);
  const task = useTaskIn(observing?.folder);
  const { observed, trueModel } = job.inversion ?? {};
  const isStale = observing && observed?.file === observing.folder && surveyKey(observing.job) !== surveyKey(job);
  return (
    <Block title="2. Observed data">
      <Button
        variant={observed && !isStale ? 'default' : 'filled'}
        disabled={task && isActive(task)}
        onClick={() => attempt(modelObservedData)}
      >
        Model them from the job
      </Button>
      <Row>
        <Button variant="default" onClick={() => attempt(() => chooseObservedData('open'))}>
          From a file…
        </Button>
        <Button variant="default" onClick={() => attempt(() => chooseObservedData('folder'))}>
          From a run…
        </Button>
      </Row>
      {task && task.state !== 'done' && <TaskCard task={task} />}
      {observed ? (
        <Facts facts={{ Data: <span title={observed.file}>{fileName(observed.file)}</span> }} />
      ) : (
        <Hint>Modelled data come from the unsmoothed model, on a finer grid than the inversion uses.</Hint>
      )}
      {isStale && (
        <Message kind="warning">The job has changed since these data were modelled. Model them again.</Message>
      )}
      <Tick
        label="The job's model is the true one"
        value={trueModel === 'job'}
        onChange={(on) => editInversion({ trueModel: on ? 'job' : undefined })}
      />
    </Block>
  );
}
