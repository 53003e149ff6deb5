// Tells what a statement does to its transaction, and parses the statements that only control the
// transaction or the session.

import { Refusal } from '../../errors.js';
import type { Cursor } from '../../read/cursor.js';
import { words } from '../../read/keywords.js';
import { endOf, type Token } from '../../read/tokens.js';
import { cursorOver, plainTokens } from './fragments.js';
import { oracleName } from './parts.js';

/** Oracle's kinds of transaction. The last two see the database as it was when they began. */
export type TransactionMode = 'read committed' | 'serializable' | 'read only';

export type Control =
  | { readonly kind: 'commit' }
  | { readonly kind: 'rollback'; readonly savepoint?: string }
  | { readonly kind: 'savepoint'; readonly name: string }
  | { readonly kind: 'set transaction'; readonly mode?: TransactionMode }
  | LockTable
  | { readonly kind: 'alter session'; readonly changes: readonly ParameterChange[] };

export interface LockTable {
  readonly kind: 'lock table';
  /** Each as it was written. */
  readonly tables: readonly string[];
  /** Such as `row share`. */
  readonly mode: string;
  readonly waits: boolean;
}

export interface ParameterChange {
  /** In upper case. */
  readonly name: string;
  /** A string's content, or a name or a number as Oracle would store it. */
  readonly value: string;
  readonly at: number;
}

interface Facts {
  /** The statement's first word, in lower case. */
  readonly verb: string;
  /** The name of each placeholder in turn, in upper case. */
  readonly placeholders: readonly string[];
  readonly returnsRows: boolean;
  readonly hasValues: boolean;
  /** It calls SYS_CONTEXT or USERENV. */
  readonly readsContext: boolean;
  /** The seconds of FOR UPDATE's WAIT, or 0 for NOWAIT. */
  readonly lockWait?: number;
  /** The offset after its last token, and after the list of its RETURNING. */
  readonly end: number;
  readonly returningEnd?: number;
}

/** @internal A `write` begins a transaction, which a query with FOR UPDATE does too. `ddl` ends one. */
export type Effect = Facts & (Control | { readonly kind: 'query' | 'write' | 'ddl' | 'block' });

const QUERIES = words('select with (');
const WRITES = words('insert update delete merge');
const DDL = words('create alter drop truncate rename comment grant revoke purge analyze');
const BLOCKS = words('begin declare call <<');
/** COMMIT's options are ignored, since they only say when Oracle writes its log. */
const COMMIT_OPTIONS = words('write wait nowait immediate batch');

export function readEffect(text: string): Effect {
  const tokens = plainTokens(text);
  const all = tokens.map(({ word }) => word);
  const [verb = '', second] = all;
  const into = all.lastIndexOf('into');
  const isReturning = all.slice(0, Math.max(into, 0)).some((word) => /^return(?:ing)?$/.test(word));
  const facts: Facts = {
    verb,
    placeholders: tokens.filter(({ type }) => type === 'placeholder').map(bindName),
    returnsRows: QUERIES.has(verb),
    hasValues: all.includes('values'),
    readsContext: all.includes('sys_context') || all.includes('userenv'),
    lockWait:
      all.at(-1) === 'nowait'
        ? 0
        : all.at(-2) === 'wait' && tokens.at(-1)!.type === 'number'
          ? Number(tokens.at(-1)!.text)
          : undefined,
    end: tokens.length > 0 ? endOf(tokens.at(-1)!) : 0,
    returningEnd: isReturning ? endOf(tokens[into - 1]!) : undefined,
  };
  const read = CONTROLS.get(verb) ?? CONTROLS.get(`${verb} ${second}`);
  if (read) return { ...facts, ...readControl(text, tokens, read) };
  const locks = all.some((word, index) => word === 'for' && all[index + 1] === 'update');
  const isWrite = WRITES.has(verb) || locks;
  return {
    ...facts,
    kind: DDL.has(verb) ? 'ddl' : BLOCKS.has(verb) ? 'block' : isWrite ? 'write' : 'query',
  };
}

export function bindName({ text }: Token): string {
  return text.slice(1).trimStart().toUpperCase();
}

function readControl(text: string, tokens: Token[], read: (cursor: Cursor) => Control): Control {
  const cursor = cursorOver(text, tokens);
  cursor.next();
  const control = read(cursor);
  return cursor.done ? control : cursor.fail('the end of the statement');
}

const CONTROLS = new Map<string, (cursor: Cursor) => Control>([
  ['commit', readCommit],
  ['rollback', readRollback],
  ['savepoint', (cursor) => ({ kind: 'savepoint', name: oracleName(cursor.name()) })],
  ['set transaction', readSetTransaction],
  ['lock table', readLockTable],
  ['alter session', readAlterSession],
]);

function readCommit(cursor: Cursor): Control {
  cursor.take('work');
  if (cursor.take('comment')) cursor.next();
  cursor.takeAll(COMMIT_OPTIONS);
  return { kind: 'commit' };
}

function readRollback(cursor: Cursor): Control {
  cursor.take('work');
  if (!cursor.take('to')) return { kind: 'rollback' };
  if (!cursor.atCloser(1)) cursor.take('savepoint');
  return { kind: 'rollback', savepoint: oracleName(cursor.name()) };
}

function readSetTransaction(cursor: Cursor): Control {
  cursor.next();
  let mode: TransactionMode | undefined;
  if (cursor.take('read', 'only')) mode = 'read only';
  else if (cursor.take('isolation', 'level')) mode = readIsolation(cursor);
  else if (!cursor.take('read', 'write') && !cursor.at('name')) {
    cursor.fail('READ ONLY, READ WRITE, ISOLATION LEVEL or NAME');
  }
  if (cursor.take('name')) cursor.next();
  return { kind: 'set transaction', mode };
}

function readIsolation(cursor: Cursor): TransactionMode {
  if (cursor.take('serializable')) return 'serializable';
  if (cursor.take('read', 'committed')) return 'read committed';
  return cursor.fail('SERIALIZABLE or READ COMMITTED');
}

function readLockTable(cursor: Cursor): Control {
  cursor.next();
  const tables = cursor.list(() =>
    cursor
      .path()
      .map(({ text }) => text)
      .join('.'),
  );
  cursor.expect('in');
  const mode = cursor
    .takeAll(words('row share exclusive update'))
    .join(' ')
    .replace('share update', 'row share');
  if (!/^(?:(?:row )?(?:share|exclusive)|share row exclusive)$/.test(mode)) {
    cursor.fail('a lock mode');
  }
  cursor.expect('mode');
  return { kind: 'lock table', tables, mode, waits: !cursor.take('nowait') };
}

function readAlterSession(cursor: Cursor): Control {
  const { at } = cursor.next();
  if (!cursor.take('set')) {
    const message = 'Of ALTER SESSION, only SET is ported. Remove this statement.';
    throw new Refusal('UNSUPPORTED_SYNTAX', message, at);
  }
  const changes: ParameterChange[] = [];
  do {
    const name = cursor.name();
    cursor.take('=');
    changes.push({ name: oracleName(name), value: readValue(cursor), at: name.at! });
  } while (cursor.atName());
  return { kind: 'alter session', changes };
}

function readValue(cursor: Cursor): string {
  if (cursor.take('read', 'committed')) return 'READ COMMITTED';
  if (cursor.atName()) return oracleName(cursor.name());
  const { type, text } = cursor.next();
  return type === 'string' ? text.slice(1, -1).replaceAll("''", "'") : text;
}
