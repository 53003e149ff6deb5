// CREATE SEQUENCE, ALTER SEQUENCE and DROP SEQUENCE.

import { named, type SequenceDefinition } from '../oracle/definitions.js';
import { isLowerCase, nativeName } from '../oracle/marks.js';
import type { Migration } from './migration.js';
import type { SequenceOptions } from './read/syntax.js';

/** Oracle's sequences go to 28 digits, and the engines' to about this. */
export const MAX_SEQUENCE_VALUE = 2n ** 63n - 2n;

/** Applies the options to what the sequence had, or to Oracle's defaults. */
function withOptions(
  migration: Migration,
  options: SequenceOptions,
  before?: SequenceDefinition,
): Omit<SequenceDefinition, 'name'> {
  const increment = options.increment ?? BigInt(before?.increment ?? 1);
  const isRising = increment > 0n;
  const bound = (
    given: bigint | null | undefined,
    had: string | undefined,
    usual: bigint,
  ): bigint => {
    const value = given === undefined && had ? BigInt(had) : (given ?? usual);
    return value > MAX_SEQUENCE_VALUE
      ? MAX_SEQUENCE_VALUE
      : value < -MAX_SEQUENCE_VALUE
        ? -MAX_SEQUENCE_VALUE
        : value;
  };
  const min = bound(options.min, before?.min, isRising ? 1n : -MAX_SEQUENCE_VALUE);
  const max = bound(options.max, before?.max, isRising ? MAX_SEQUENCE_VALUE : -1n);
  const {
    start = before ? BigInt(before.next) - BigInt(before.increment) + increment : 'restart',
  } = options;
  const next = typeof start === 'string' ? (isRising ? min : max) : start;
  if (increment === 0n) throw migration.rejection(4002, 'The increment must not be zero.');
  if (min >= max) throw migration.rejection(4004, 'MINVALUE must be less than MAXVALUE.');
  const last =
    before && options.start === undefined && BigInt(before.next) - BigInt(before.increment);
  if (last && options.max && last > max) {
    throw migration.rejection(4009, 'MAXVALUE cannot be less than the current value.');
  }
  if (next > MAX_SEQUENCE_VALUE) {
    throw migration.lacks('A sequence beyond 64 bits', 'Start it lower.');
  }
  if ((!before || options.start !== undefined) && (next < min || next > max)) {
    throw migration.rejection(
      next < min ? 4006 : 4008,
      'START WITH must lie between MINVALUE and MAXVALUE.',
    );
  }
  const cycles = options.cycles ?? before?.cycles ?? false;
  return { next: `${next}`, increment: `${increment}`, min: `${min}`, max: `${max}`, cycles };
}

/**
 * The START WITH for a sequence that is altered. The catalogs need it to tell the next value, so it is
 * that value, or else the one before it. The servers keep it within the bounds.
 */
export function startOf({ next, increment, min, max }: SequenceDefinition): bigint {
  const isWithin = (value: bigint): boolean => value >= BigInt(min) && value <= BigInt(max);
  return [BigInt(next), BigInt(next) - BigInt(increment)].find(isWithin) ?? BigInt(min);
}

function keep(migration: Migration, name: string, sequence?: SequenceDefinition): void {
  migration.sequences = [
    ...migration.sequences.filter((each) => each.name !== name),
    ...(sequence ? [sequence] : []),
  ];
}

export function createSequence(migration: Migration, name: string, options: SequenceOptions): void {
  const mark = isLowerCase(name) ? { quoted: true } : undefined;
  const sequence = { name: migration.newName(name), mark, ...withOptions(migration, options) };
  const { sequences } = migration.ddl;
  migration.run(sequences.create(sequence), sequences.drop(sequence));
  keep(migration, sequence.name, sequence);
}

export function findSequence(migration: Migration, name: string): SequenceDefinition | undefined {
  return named(migration.sequences, nativeName(name));
}

export function alterSequence(
  migration: Migration,
  before: SequenceDefinition,
  options: SequenceOptions,
  name?: string,
): void {
  const renamed = name && {
    name: migration.newName(name),
    mark: isLowerCase(name) ? { quoted: true } : undefined,
  };
  const after = { ...before, ...withOptions(migration, options, before), ...renamed };
  migration.run(migration.ddl.sequences.alter(before, after, options.start !== undefined));
  keep(migration, before.name, after);
}

export function dropSequence(
  migration: Migration,
  sequence: Pick<SequenceDefinition, 'name' | 'mark'>,
): void {
  migration.run(migration.ddl.sequences.drop(sequence));
  keep(migration, sequence.name);
}
