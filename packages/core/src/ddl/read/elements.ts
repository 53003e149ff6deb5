// Reads the columns and constraints of CREATE TABLE and ALTER TABLE.

import { readFragment, readName, skip, type Fragment } from '../../oracle/read/fragments.js';
import { readType, type OracleType } from '../../oracle/types.js';
import { words } from '../../read/keywords.js';
import {
  notPorted,
  readNames,
  readObjectName,
  readSequenceOptions,
  skipStorage,
  type Reader,
} from './clauses.js';
import type { ColumnSpec, ConstraintSpec, ConstraintState, Elements } from './syntax.js';

/** The words that can follow a column's type or its default. */
const AFTER_TYPE = words(`
  , default generated as constraint not null primary unique check references visible invisible collate encrypt sort
  enable disable add modify drop annotations`);
const TYPE_WORDS = words(
  'precision varying character char varchar raw with local time zone year day to month second (',
);

/** Reads a list in parentheses, or the one column or the constraints that ADD and MODIFY take bare. */
export function readElements(reader: Reader): Elements {
  const { cursor } = reader;
  const [columns, constraints]: [ColumnSpec[], ConstraintSpec[]] = [[], []];
  const readOne = (): void => {
    if (cursor.take('supplemental', 'log')) readFragment(cursor, () => cursor.at(','));
    else if (!atConstraint(reader)) columns.push(readColumn(reader, constraints));
    while (atConstraint(reader)) {
      constraints.push(readConstraint(reader, readConstraintName(reader)));
    }
  };
  if (cursor.at('(')) cursor.inParentheses(() => cursor.list(readOne));
  else readOne();
  return { columns, constraints };
}

function atConstraint({ cursor }: Reader): boolean {
  const { word } = cursor.peek();
  if (word === 'constraint') return /^(?:primary|unique|foreign|check)$/.test(cursor.peek(2).word);
  if (word === 'constraints') return cursor.at('key', 3) || cursor.at('(', 3);
  return (
    word === 'unique' ||
    word === 'check' ||
    (/^(?:primary|foreign)$/.test(word) && cursor.at('key', 1))
  );
}

function readConstraintName({ cursor }: Reader): string | undefined {
  return cursor.take('constraint') || cursor.take('constraints') ? readName(cursor) : undefined;
}

function readColumnType(reader: Reader): OracleType | undefined {
  const { cursor } = reader;
  if (cursor.atCloser() || AFTER_TYPE.has(cursor.peek().word)) return undefined;
  const { at } = cursor.next();
  while (TYPE_WORDS.has(cursor.peek().word) || cursor.at('.') || cursor.at('.', -1)) skip(cursor);
  const written = cursor.textSince(at).toUpperCase();
  const type = readType(written);
  if (type) return type;
  const wayOut = "Check its size against Oracle's limits. Keep XML, JSON or an object in a CLOB.";
  throw notPorted(reader, `The column type ${written}`, wayOut);
}

/** The column's inline constraints go into `constraints`. */
function readColumn(reader: Reader, constraints: ConstraintSpec[]): ColumnSpec {
  const { cursor } = reader;
  const { at } = cursor.peek();
  let column: ColumnSpec = { name: readName(cursor), at, type: readColumnType(reader) };
  const set = (changes: Partial<ColumnSpec>): unknown => (column = { ...column, ...changes });
  for (;;) {
    if (cursor.take('visible') || cursor.take('sort')) continue;
    if (cursor.take('collate')) {
      if (/^(?:USING_NLS_COMP|BINARY)$/.test(readName(cursor))) continue;
      throw notPorted(reader, "A column's own collation", 'Compare with UPPER, and index that.');
    }
    if (cursor.take('default')) {
      const onNull = cursor.take('on', 'null');
      if (onNull) cursor.take('for', 'insert', 'only');
      const isAfterOperator = (): boolean => /^(?:[-+*/]|\|\|)$/.test(cursor.peek(-1).word);
      const value = readFragment(
        cursor,
        () => AFTER_TYPE.has(cursor.peek().word) && !isAfterOperator(),
      );
      set({ default: value, onNull });
    } else if (cursor.take('drop', 'identity')) set({ dropsIdentity: true });
    else if (cursor.at('generated') || cursor.at('as')) set(readGenerated(reader));
    else if (
      /^(?:constraints?|not|null|primary|unique|check|references)$/.test(cursor.peek().word)
    ) {
      // After a column, `CONSTRAINT k PRIMARY KEY (a)` with no comma before it is the table's.
      const name = readConstraintName(reader);
      if (cursor.at('not') || cursor.at('null')) {
        const isRequired = cursor.take('not');
        cursor.expect('null');
        set({
          notNull: !readState(reader).isDisabled && isRequired && { name },
          saysNull: !isRequired,
        });
      } else constraints.push(readConstraint(reader, name, column.name));
    } else if (/^(?:invisible|encrypt)$/.test(cursor.peek().word)) {
      throw notPorted(reader, `${cursor.peek().text.toUpperCase()} on a column`, 'Take it out.');
    } else return column;
  }
}

function readGenerated(reader: Reader): Partial<ColumnSpec> {
  const { cursor } = reader;
  cursor.take('generated');
  const isAlways = cursor.take('always') || !cursor.take('by', 'default');
  const onNull = cursor.take('on', 'null');
  cursor.expect('as');
  if (cursor.take('identity')) {
    const read = (): object => readSequenceOptions(reader);
    return {
      identity: { ...(cursor.at('(') ? cursor.inParentheses(read) : read()), isAlways },
      onNull,
    };
  }
  const virtual = readInParentheses(reader);
  cursor.take('virtual');
  return { virtual };
}

function readInParentheses({ cursor }: Reader): Fragment {
  return cursor.inParentheses(() => readFragment(cursor));
}

function readConstraint(reader: Reader, name: string | undefined, column?: string): ConstraintSpec {
  const { cursor } = reader;
  const head = { name, at: cursor.peek().at };
  const readColumns = (): string[] => (column && !cursor.at('(') ? [column] : readNames(reader));
  if (cursor.take('check')) {
    return {
      ...head,
      kind: 'check',
      columns: [],
      condition: readInParentheses(reader),
      ...readState(reader),
    };
  }
  const kind = cursor.take('unique') ? 'unique' : cursor.take('primary', 'key') && 'primary key';
  if (kind) return { ...head, kind, columns: readColumns(), ...readState(reader) };
  cursor.take('foreign', 'key');
  const columns = readColumns();
  cursor.expect('references');
  const parent = {
    table: readObjectName(reader),
    columns: cursor.at('(') ? readNames(reader) : undefined,
  };
  const onDelete = cursor.take('on', 'delete', 'cascade')
    ? 'cascade'
    : cursor.take('on', 'delete', 'set', 'null')
      ? 'set null'
      : undefined;
  return { ...head, kind: 'foreign key', columns, parent, onDelete, ...readState(reader) };
}

/** Without SET CONSTRAINTS, a deferrable constraint that is initially immediate is like any other. */
export function readState(reader: Reader): ConstraintState {
  const { cursor } = reader;
  let state: ConstraintState = {};
  for (;;) {
    const isOwnClause =
      /^(?:row|constraint|primary|unique|all)$/.test(cursor.peek(1).word) && !cursor.at('null', -1);
    if (cursor.take('initially', 'deferred')) state = { ...state, isDeferred: true };
    else if (cursor.take('novalidate')) state = { ...state, skipsValidation: true };
    else if (cursor.at('disable') && cursor.at('validate', 1)) {
      throw notPorted(reader, 'DISABLE VALIDATE', 'Enable the constraint, or disable it.');
    } else if (!isOwnClause && cursor.take('disable')) state = { ...state, isDisabled: true };
    else if (cursor.take('using', 'index')) skipIndex(reader);
    else if (cursor.take('not', 'deferrable') || cursor.take('initially', 'immediate')) continue;
    else if (/^(?:deferrable|validate|(?:no)?rely)$/.test(cursor.peek().word)) cursor.next();
    else if (!cursor.take('enable')) return state;
  }
}

/** USING INDEX may name an index, define one, or say how to store it. */
function skipIndex(reader: Reader): void {
  const { cursor } = reader;
  const before = cursor.peek();
  skipStorage(reader);
  if (cursor.peek() !== before) return;
  const isState = /^(?:(?:no)?(?:validate|rely)|deferrable|initially)$/.test(before.word);
  if (cursor.at('(')) skip(cursor);
  else if (cursor.atName() && !AFTER_TYPE.has(before.word) && !isState) readObjectName(reader);
}
