import { Badge, Button, Group } from '@mantine/core';
import { Play } from 'lucide-react';
import { type ReactNode, useEffect, useRef } from 'react';
import type { Job } from '../../jobs/schema/job.ts';
import { resample } from '../../server/sampling/interpolate.ts';
import { latticeOver } from '../../server/sampling/samples.ts';
import { boxOf, flatBox, middleOf } from '../common/geometry.ts';
import { finiteRange, paint } from '../render/paint.ts';
import { modelScale } from '../render/scales.ts';
import { airOn, clearAir } from '../render/terrain.ts';
import { call, useLatest } from '../state/connection.ts';
import { begin } from '../state/files.ts';
import { startRun } from '../state/runs.ts';
import { attempt } from '../state/session.ts';

const PICTURE = { x: 480, y: 1, z: 240 };

/** The velocity down the middle of a job's model. */
async function middleSection({ model, domain: crop }: Job): Promise<{ image: ImageData; solid: boolean }> {
  const earth = { model, domain: crop };
  const { domain, terrain } = await call('model.describe', earth);
  const box = flatBox(boxOf(domain), 'y', middleOf(domain.y ?? [0, 0]));
  const samples = await call('model.sample', { earth, quantity: 'vp', box, budget: PICTURE.x * PICTURE.z });
  const values = resample(samples, latticeOver(box, PICTURE), 'nearest');
  const image = new ImageData(PICTURE.x, PICTURE.z);
  paint(values, modelScale('vp', finiteRange(values)), image.data);
  if (terrain) clearAir(airOn(latticeOver(box, PICTURE), terrain), image.data);
  return { image, solid: domain.y !== undefined };
}

export function ExampleTile({ id, job, featured }: { id: string; job: Job; featured: boolean }): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const { data, busy } = useLatest(id, () => middleSection(job));
  useEffect(() => data && canvas.current?.getContext('2d')?.putImageData(data.image, 0, 0), [data]);
  const size = featured ? 'sm' : 'compact-xs';
  const solve = (): void => {
    begin(job);
    void attempt(startRun);
  };
  return (
    <article
      className="tile"
      data-busy={busy || undefined}
      data-featured={featured || undefined}
      aria-label={job.name ?? id}
    >
      <canvas ref={canvas} width={PICTURE.x} height={PICTURE.z} role="img" aria-label="A section of the velocity" />
      <div className="tile-text">
        <h3>
          {job.name ?? id}
          {data && (
            <Badge size="xs" variant="light" color="gray" flex="none">
              {data.solid ? '3D' : '2D'}
            </Badge>
          )}
        </h3>
        <p>{job.description}</p>
        <Group gap="xs" mt={6}>
          <Button size={size} variant={featured ? 'filled' : 'light'} leftSection={<Play size={12} />} onClick={solve}>
            {featured ? 'Solve and see the waves' : 'Solve'}
          </Button>
          <Button size={size} variant="default" onClick={() => begin(job)}>
            Open
          </Button>
        </Group>
      </div>
    </article>
  );
}
