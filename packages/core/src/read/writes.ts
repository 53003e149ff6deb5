// Parses UPDATE and DELETE. Other writes are opaque commands, in `statements.ts`.

import { group, term } from '../tree/build.js';
import { Holds, type Assignment, type Expr, type With, type Write } from '../tree/nodes.js';
import type { Cursor } from './cursor.js';
import { readExpression } from './expressions.js';
import { words } from './keywords.js';
import { readOpaque, readOpaquePart, readOpaqueParts } from './opaque.js';
import { readClause, readItems } from './selects.js';
import { readSources } from './sources.js';

const WRITE_OPTIONS = words('low_priority quick ignore or replace rollback abort fail');
const ENDS_OUTPUT = words('from where using');

export function readWrite(cursor: Cursor, defined: With | undefined): Write {
  const { word, at } = cursor.next();
  const verb = word === 'update' ? 'update' : 'delete';
  const head = readHead(cursor, verb);
  const from = readSources(cursor);
  const set = verb === 'update' ? readAssignments(cursor) : [];
  const output = cursor.at('output')
    ? readOpaque(cursor, () => cursor.atAny(ENDS_OUTPUT))
    : undefined;
  const more =
    cursor.at('from') || cursor.at('using') ? readSources(cursor, cursor.next().word) : [];
  const where = readClause(cursor, 'where');
  const tail = readOpaque(cursor, () => cursor.at('returning'));
  const returning = cursor.take('returning') ? readItems(cursor) : [];
  return {
    kind: 'write',
    at,
    with: defined,
    verb,
    head,
    from: [...from, ...more],
    set,
    output,
    where,
    tail,
    returning,
  };
}

function readHead(cursor: Cursor, verb: Write['verb']): Expr[] {
  const head: Expr[] = [];
  while (cursor.peek().type === 'hint' || cursor.atAny(WRITE_OPTIONS)) {
    head.push(cursor.nextText());
  }
  if (cursor.at('top') && cursor.at('(', 1)) {
    head.push(cursor.nextText(), readOpaquePart(cursor));
  }
  if (verb === 'update') return head;
  // Oracle's DELETE needs no FROM. With one, what stands before it names the tables to delete from.
  let ahead = 0;
  while (!cursor.at('from', ahead) && !cursor.at('where', ahead) && !cursor.atCloser(ahead)) {
    ahead++;
  }
  if (!cursor.at('from', ahead)) return head;
  const targets = readOpaqueParts(cursor, () => cursor.at('from'));
  cursor.expect('from');
  return [...head, ...targets];
}

export function readAssignments(cursor: Cursor): Assignment[] {
  cursor.expect('set');
  const readColumn = (): Expr => {
    const path = cursor.path();
    return { kind: 'column', holds: Holds.nothing, path: path.slice(0, -1), name: path.at(-1)! };
  };
  return cursor.list(() => {
    let target = cursor.at('(') ? group(cursor.listInParentheses(readColumn)) : readColumn();
    while (cursor.at('[')) target = term([target, readOpaquePart(cursor)]);
    cursor.expect('=');
    return { target, value: readExpression(cursor) };
  });
}
