// Reads ALTER TABLE.

import { readName } from '../../oracle/read/fragments.js';
import { notPorted, readNames, readObjectName, skipStorage, type Reader } from './clauses.js';
import { readElements, readState } from './elements.js';
import type { Alteration, ConstraintReference, Ddl } from './syntax.js';

export function readAlterTable(reader: Reader, head: { name: string; isOptional: boolean }): Ddl {
  const { cursor } = reader;
  if (cursor.take('rename', 'to')) return { ...head, verb: 'rename', to: readObjectName(reader) };
  if (cursor.at('all', 1) && cursor.at('triggers', 2)) {
    const isDisabled = cursor.next().word === 'disable';
    cursor.take('all', 'triggers');
    return { ...head, verb: 'switch triggers', isDisabled };
  }
  const alterations: Alteration[] = [];
  for (skipStorage(reader); !cursor.done; skipStorage(reader)) {
    alterations.push(readAlteration(reader));
  }
  return { ...head, verb: 'alter table', alterations };
}

function readReference(reader: Reader): ConstraintReference | undefined {
  const { cursor } = reader;
  if (cursor.take('constraint')) return { name: readName(cursor) };
  if (cursor.take('primary', 'key')) return { kind: 'primary key' };
  return cursor.take('unique') ? { kind: 'unique', columns: readNames(reader) } : undefined;
}

/** Reads what may follow the constraint or the columns that are dropped or disabled. */
function readEnding({ cursor }: Reader): { cascades: boolean; index?: 'keep' | 'drop' } {
  const cascades = cursor.take('cascade');
  if (cascades && !cursor.take('constraints')) cursor.take('constraint');
  const index = (['keep', 'drop'] as const).find((each) => cursor.take(each, 'index'));
  cursor.take('online');
  if (cursor.take('checkpoint') && cursor.peek().type === 'number') cursor.next();
  return { cascades, index };
}

function readAlteration(reader: Reader): Alteration {
  const { cursor } = reader;
  if (/^(?:sub)?partition$/.test(cursor.peek(1).word)) {
    throw notPorted(reader, 'A change of partitions', 'Delete or move the rows by their key.');
  }
  if (cursor.take('add')) return { action: 'add', ...readElements(reader) };
  if (cursor.take('modify')) {
    const constraint = readReference(reader);
    if (!constraint) return { action: 'modify', ...readElements(reader) };
    const { isDisabled, isDeferred, skipsValidation } = readState(reader);
    if (isDeferred) {
      throw notPorted(reader, 'Deferring a constraint later', 'Drop it, and add it again.');
    }
    return {
      action: isDisabled ? 'disable' : 'enable',
      constraint,
      skipsValidation,
      ...readEnding(reader),
    };
  }
  if (cursor.take('rename')) {
    const action = cursor.take('column')
      ? 'rename column'
      : (cursor.expect('constraint'), 'rename constraint');
    const from = readName(cursor);
    cursor.expect('to');
    return { action, from, to: readName(cursor) };
  }
  if (cursor.at('enable') || cursor.at('disable')) {
    const action = cursor.next().word === 'enable' ? 'enable' : 'disable';
    const skipsValidation = !cursor.take('validate') && cursor.take('novalidate');
    const constraint = readReference(reader) ?? cursor.fail('a constraint');
    readState(reader);
    return { action, constraint, skipsValidation, ...readEnding(reader) };
  }
  // An unused column is as good as dropped, so DROP UNUSED COLUMNS has nothing left to do.
  if (cursor.take('drop', 'unused', 'columns')) {
    return { action: 'drop columns', names: [], ...readEnding(reader) };
  }
  if (!cursor.take('drop') && !cursor.take('set', 'unused')) {
    const what = `ALTER TABLE ... ${cursor.peek().text.toUpperCase()}`;
    throw notPorted(reader, what, 'Write it for the target, and run it through the builder.');
  }
  const constraint = readReference(reader);
  if (constraint) {
    return {
      action: 'drop constraint',
      constraint,
      ...readEnding(reader),
    };
  }
  const names = cursor.take('column') ? [readName(cursor)] : readNames(reader);
  return { action: 'drop columns', names, ...readEnding(reader) };
}
