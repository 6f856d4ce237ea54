import { Checkbox, Group, NativeSelect, Slider, Switch, Text, TextInput } from '@mantine/core';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { parseNumber, parseNumbers } from '../common/format.ts';

interface Labels {
  label?: string;
  /** For a field whose label is the heading of its row or column. */
  name?: string;
  placeholder?: string;
  description?: string;
  unit?: string;
  disabled?: boolean;
}

interface Bound<T> {
  value: T;
  onChange(value: T): void;
}

/** Ties fields to the keys of one record: `<NumberField {...field('count')} />`. */
export function fieldsOf<T>(record: T, set: (change: Partial<T>) => void): <K extends keyof T>(key: K) => Bound<T[K]> {
  return (key) => ({ value: record[key], onChange: (value) => set({ [key]: value } as object) });
}

interface TypedFieldProps<T> extends Labels {
  text: string;
  /** The value that a text stands for, or what is wrong with it. */
  parse(text: string): { value: T } | string;
  onChange(value: T): void;
}

const PAUSE_MILLISECONDS = 450;

/** Takes what is typed after a pause, on Enter and on leaving. Text that makes no sense stays, with the reason. */
function TypedField<T>({ text, parse, onChange, name, unit, ...labels }: TypedFieldProps<T>): ReactNode {
  const [typed, setTyped] = useState<string>();
  const timer = useRef<ReturnType<typeof setTimeout>>(undefined);
  const pending = useRef<{ value: T }>(undefined);
  const latest = useRef(onChange);
  latest.current = onChange;
  useEffect(() => () => clearTimeout(timer.current), []);

  const commit = (): void => {
    clearTimeout(timer.current);
    if (pending.current) latest.current(pending.current.value);
    pending.current = undefined;
  };
  const parsed = typed === undefined ? undefined : parse(typed);
  const error = typeof parsed === 'string' ? parsed : undefined;
  const input = useRef<HTMLInputElement>(null);
  const isLeft = (): boolean => document.activeElement !== input.current;
  // biome-ignore lint/correctness/useExhaustiveDependencies: a value from elsewhere, as by Undo, replaces what was typed
  useEffect(() => void (isLeft() && setTyped(undefined)), [text]);
  // A text that was refused becomes sound when the field that it clashed with changes.
  useEffect(() => {
    if (typeof parsed !== 'object' || !isLeft()) return;
    setTyped(undefined);
    onChange(parsed.value);
  });
  return (
    <TextInput
      {...labels}
      ref={input}
      data-rejected={error && `${name ?? labels.label ?? 'A field'}: ${error}`}
      aria-label={name}
      value={typed ?? text}
      error={error}
      autoComplete="off"
      spellCheck={false}
      rightSection={unit && <span className="unit">{unit}</span>}
      rightSectionWidth={unit ? 12 + 6.5 * unit.length : undefined}
      rightSectionPointerEvents="none"
      onChange={({ target }) => {
        const result = parse(target.value);
        setTyped(target.value);
        pending.current = typeof result === 'string' ? undefined : result;
        clearTimeout(timer.current);
        timer.current = setTimeout(commit, PAUSE_MILLISECONDS);
      }}
      onBlur={() => {
        commit();
        if (!error) setTyped(undefined);
      }}
      onKeyDown={({ key }) => {
        if (key === 'Escape' && error) setTyped(undefined);
        if (key !== 'Enter' || error) return;
        commit();
        setTyped(undefined);
      }}
    />
  );
}

interface NumberRules {
  value: number | undefined;
  positive?: boolean;
  whole?: boolean;
  min?: number;
  /** Any other objection to a value. */
  check?(value: number): string | undefined;
}

type NumberFieldProps = Labels &
  NumberRules &
  ({ optional: true; onChange(value?: number): void } | { optional?: false; onChange(value: number): void });

export const AUTOMATIC = { optional: true, placeholder: 'Automatic' } as const;

export function NumberField(props: NumberFieldProps): ReactNode {
  const { value, positive, whole, min, check, optional, onChange, ...labels } = props;
  function parse(text: string): { value: number | undefined } | string {
    if (text.trim() === '') return optional ? { value: undefined } : 'Needs a value';
    const number = parseNumber(text);
    if (typeof number === 'string') return number;
    if (positive && number <= 0) return 'Must be above 0';
    if (whole && !Number.isInteger(number)) return 'Must be whole';
    if (min !== undefined && number < min) return `At least ${min}`;
    return check?.(number) ?? { value: number };
  }
  const text = value === undefined ? '' : String(Number(value.toPrecision(12)));
  return <TypedField {...labels} text={text} parse={parse} onChange={onChange as (value?: number) => void} />;
}

interface NumbersFieldProps extends Labels {
  values: readonly number[];
  check?(values: number[]): string | undefined;
  onChange(values: number[]): void;
}

export function NumbersField({ values, check, ...rest }: NumbersFieldProps): ReactNode {
  function parse(text: string): { value: number[] } | string {
    const numbers = parseNumbers(text);
    if (typeof numbers === 'string') return numbers;
    return numbers.length === 0 ? 'Needs a value' : (check?.(numbers) ?? { value: numbers });
  }
  return <TypedField {...rest} text={values.join(', ')} parse={parse} />;
}

type TextFieldProps = Labels & {
  value?: string;
  check?(text: string): string | undefined;
  onChange(value?: string): void;
};

export function TextField({ value, check, ...rest }: TextFieldProps): ReactNode {
  return (
    <TypedField {...rest} text={value ?? ''} parse={(text) => check?.(text) ?? { value: text.trim() || undefined }} />
  );
}

interface ChoiceProps<T extends string> extends Omit<Labels, 'unit' | 'placeholder'> {
  value: T;
  /** Values, or values with their labels. */
  options: readonly T[] | Partial<Record<T, string>>;
  onChange(value: T): void;
}

export function Choice<T extends string>({ options, onChange, name, ...rest }: ChoiceProps<T>): ReactNode {
  const data = Array.isArray(options) ? options : Object.entries(options).map(([value, label]) => ({ value, label }));
  return (
    <NativeSelect {...rest} aria-label={name} data={data} onChange={({ target }) => onChange(target.value as T)} />
  );
}

/** A choice that may be left to the file or to the program, which `fallback` describes. */
export function OptionalChoice<T extends string>(
  props: Omit<ChoiceProps<T>, 'value' | 'onChange'> & { value?: T; fallback: string; onChange(value?: T): void },
): ReactNode {
  const { value, options, fallback, onChange, ...labels } = props;
  const named = Array.isArray(options) ? Object.fromEntries(options.map((option) => [option, option])) : options;
  return (
    <Choice<string>
      {...labels}
      value={value ?? ''}
      options={{ '': fallback, ...(value && { [value]: value }), ...named }}
      onChange={(chosen) => onChange((chosen || undefined) as T | undefined)}
    />
  );
}

type FlagProps = Pick<Labels, 'label' | 'description' | 'disabled'> & { value?: boolean; onChange(on: boolean): void };

export const Tick = ({ value = false, onChange, ...labels }: FlagProps): ReactNode => (
  <Checkbox {...labels} checked={value} onChange={() => onChange(!value)} />
);

export const Toggle = ({ value = false, onChange, ...labels }: FlagProps): ReactNode => (
  <Switch {...labels} checked={value} onChange={() => onChange(!value)} />
);

interface LabelledSliderProps {
  label: string;
  /** The value in words. */
  shown: string;
  value: number;
  min: number;
  max: number;
  step: number;
  disabled?: boolean;
  onChange(value: number): void;
}

export function LabelledSlider({ label, shown, ...slider }: LabelledSliderProps): ReactNode {
  return (
    <div>
      <Group justify="space-between" mb={2}>
        <Text size="xs">{label}</Text>
        <Text size="xs" c="dimmed">
          {shown}
        </Text>
      </Group>
      <Slider size="sm" thumbLabel={label} {...slider} />
    </div>
  );
}
