// Parses an anonymous PL/SQL block, or a CALL, into its steps. The SQL and the expressions inside
// stay as runs of tokens, since the porter reads each of them when its turn comes.

import { Refusal } from '../../errors.js';
import type { Cursor } from '../../read/cursor.js';
import { words } from '../../read/keywords.js';
import { type Token } from '../../read/tokens.js';
import { cursorOver, plainTokens } from './fragments.js';
import { oracleName } from './parts.js';

/** An expression, a condition, a type or a statement, as it was written. */
export type Phrase = readonly Token[];

export interface Block {
  readonly kind: 'block';
  readonly declarations: readonly Declaration[];
  readonly steps: readonly Step[];
  /** Each has the exceptions that it catches, among which may be `OTHERS`. */
  readonly handlers: readonly { readonly catches: Phrase; readonly steps: readonly Step[] }[];
}

export type Declaration =
  | {
      readonly kind: 'variable';
      readonly name: string;
      readonly type: Phrase;
      readonly initial?: Phrase;
      readonly isRequired: boolean;
    }
  | { readonly kind: 'exception'; readonly name: string; readonly errorNum?: number };

export interface Call {
  readonly kind: 'call';
  readonly path: Phrase;
  readonly args: readonly { readonly name?: string; readonly value: Phrase }[];
}

/** EXECUTE IMMEDIATE. The targets of RETURNING INTO are among `using`, as OUT arguments. */
export interface Dynamic {
  readonly kind: 'dynamic';
  readonly text: Phrase;
  readonly into: Phrase;
  readonly using: readonly {
    readonly isIn: boolean;
    readonly isOut: boolean;
    readonly value: Phrase;
  }[];
}

export interface Branch {
  /** Undefined for ELSE. */
  readonly condition?: Phrase;
  readonly steps: readonly Step[];
}

export type Step =
  | Block
  | Call
  | Dynamic
  /** `into` holds the targets of SELECT INTO or RETURNING INTO, which are taken out of `text`. */
  | { readonly kind: 'sql'; readonly text: Phrase; readonly into: Phrase }
  | {
      readonly kind: 'assign';
      readonly target: Token;
      readonly value: Phrase;
      readonly call?: Call;
    }
  | { readonly kind: 'if' | 'case'; readonly branches: readonly Branch[] }
  | { readonly kind: 'raise'; readonly exception?: Token }
  | { readonly kind: 'return' }
  | { readonly kind: 'null' };

const SQL_STARTS = words(
  'select with insert update delete merge commit rollback savepoint set lock',
);
const STEP_ENDS = words('end elsif else when exception');
const LOOP =
  'A loop is not ported. Loop in the application, or write one statement for all the rows.';
const CURSOR = 'A cursor is not ported. Run its query from the application.';
const COLLECTION =
  'A collection or a record is not ported. Use one variable for each value, or executeMany.';
const ROUTINE =
  'A procedure or a function inside a block is not ported. Port it with a tool such as ora2pg.';

/** By the word that a step, a declaration or a type starts with. */
const NOT_PORTED = new Map([
  ...[...words('for while loop forall exit continue')].map((word) => [word, LOOP] as const),
  ...[...words('cursor open fetch close sys_refcursor')].map((word) => [word, CURSOR] as const),
  ...[...words('type subtype rowtype bulk')].map((word) => [word, COLLECTION] as const),
  ...[...words('procedure function')].map((word) => [word, ROUTINE] as const),
  ['goto', 'GOTO is not ported. Write it with IF.'],
]);

export function readBlock(text: string): Block {
  const cursor = cursorOver(text, plainTokens(text, ['/']));
  const step = cursor.take('call') ? readCallStatement(cursor) : readStep(cursor);
  cursor.take(';');
  if (!cursor.done) cursor.fail('the end of the block');
  return step.kind === 'block'
    ? step
    : { kind: 'block', declarations: [], steps: [step], handlers: [] };
}

function refuseNotPorted({ word, at }: Token): void {
  if (NOT_PORTED.has(word)) throw new Refusal('UNSUPPORTED_SYNTAX', NOT_PORTED.get(word)!, at);
}

/** Reads up to a semicolon, or to one of the words where it stands outside any bracket and CASE. */
function readPhrase(cursor: Cursor, ...ends: string[]): Phrase {
  const tokens: Token[] = [];
  for (let depth = 0; !cursor.at(';') && (depth > 0 || !ends.some((word) => cursor.at(word)));) {
    if (cursor.at('bulk') && cursor.at('collect', 1)) refuseNotPorted(cursor.peek());
    const { word } = cursor.peek();
    depth += word === '(' || word === 'case' ? 1 : word === ')' || word === 'end' ? -1 : 0;
    tokens.push(cursor.next());
  }
  return tokens.length > 0 ? tokens : cursor.fail('a value');
}

function readName(cursor: Cursor): Token {
  return cursor.atName() ? cursor.next() : cursor.fail('a name');
}

function readTarget(cursor: Cursor): Token {
  const target = cursor.peek().type === 'placeholder' ? cursor.next() : readName(cursor);
  if (cursor.at('.') || cursor.at('(')) {
    throw new Refusal('UNSUPPORTED_SYNTAX', COLLECTION, target.at);
  }
  return target;
}

function readTargets(cursor: Cursor): Token[] {
  return cursor.take('into') ? cursor.list(() => readTarget(cursor)) : [];
}

function readSteps(cursor: Cursor): Step[] {
  const steps: Step[] = [];
  do {
    steps.push(cursor.nested(() => readStep(cursor)));
    cursor.expect(';');
  } while (!STEP_ENDS.has(cursor.peek().word));
  return steps;
}

function readStep(cursor: Cursor): Step {
  if (cursor.take('<<')) {
    readName(cursor);
    cursor.expect('>>');
  }
  if (cursor.at(':=', 1)) return readAssignment(cursor);
  refuseNotPorted(cursor.peek());
  if (cursor.at('declare') || cursor.at('begin')) return readNestedBlock(cursor);
  if (SQL_STARTS.has(cursor.peek().word)) return readSql(cursor);
  if (cursor.take('if')) return readIf(cursor);
  if (cursor.take('case')) return readCase(cursor);
  if (cursor.take('execute', 'immediate')) return readDynamic(cursor);
  if (cursor.take('raise')) {
    return { kind: 'raise', exception: cursor.at(';') ? undefined : readName(cursor) };
  }
  if (cursor.take('return')) return { kind: 'return' };
  if (cursor.take('null')) return { kind: 'null' };
  const { at } = cursor.peek();
  const call = STEP_ENDS.has(cursor.peek().word) ? cursor.fail('a statement') : readCall(cursor);
  if (cursor.at(':=')) throw new Refusal('UNSUPPORTED_SYNTAX', COLLECTION, at);
  return call;
}

function readNestedBlock(cursor: Cursor): Block {
  const declarations: Declaration[] = [];
  for (cursor.take('declare'); !cursor.take('begin'); cursor.expect(';')) {
    declarations.push(readDeclaration(cursor));
  }
  const steps = readSteps(cursor);
  const handlers: Block['handlers'][number][] = [];
  for (cursor.take('exception'); cursor.take('when');) {
    const catches = [readName(cursor)];
    while (cursor.take('or')) catches.push(readName(cursor));
    cursor.expect('then');
    handlers.push({ catches, steps: readSteps(cursor) });
  }
  cursor.expect('end');
  if (cursor.atName()) cursor.next();
  return { kind: 'block', declarations, steps, handlers };
}

function readDeclaration(cursor: Cursor): Declaration {
  refuseNotPorted(cursor.peek());
  if (cursor.take('pragma')) return readPragma(cursor);
  const name = oracleName(readName(cursor));
  if (cursor.take('exception')) return { kind: 'exception', name };
  cursor.take('constant');
  const type = readPhrase(cursor, ':=', 'default', 'not', 'null');
  if (type.at(-1)!.word !== 'type') refuseNotPorted(type.at(-1)!);
  const isRequired = cursor.take('not', 'null');
  cursor.take('null');
  const initial = cursor.take(':=') || cursor.take('default') ? readPhrase(cursor) : undefined;
  return { kind: 'variable', name, type, initial, isRequired };
}

function readPragma(cursor: Cursor): Declaration {
  if (!cursor.take('exception_init')) {
    const { text, at } = cursor.peek();
    const message = `PRAGMA ${text.toUpperCase()} is not ported. For a transaction of its own, use a second connection.`;
    throw new Refusal('UNSUPPORTED_SYNTAX', message, at);
  }
  return cursor.inParentheses(() => {
    const name = oracleName(readName(cursor));
    cursor.expect(',');
    const isNegative = cursor.take('-');
    const number = Number(cursor.next().text);
    // NO_DATA_FOUND has the code +100.
    return { kind: 'exception', name, errorNum: !isNegative && number === 100 ? 1403 : number };
  });
}

function readAssignment(cursor: Cursor): Step {
  const target = readTarget(cursor);
  cursor.expect(':=');
  const value = readPhrase(cursor);
  return { kind: 'assign', target, value, call: asCall(cursor.sql, value) };
}

/** The expression as a call, if it is no more than a name with or without arguments. */
function asCall(text: string, value: Phrase): Call | undefined {
  const cursor = cursorOver(text, value);
  const call = cursor.atName() ? readCall(cursor) : undefined;
  return cursor.done ? call : undefined;
}

function readCall(cursor: Cursor): Call {
  const path = [readName(cursor)];
  while (cursor.take('.')) path.push(readName(cursor));
  const readArgument = (): Call['args'][number] => {
    const name = cursor.at('=>', 1) ? oracleName(readName(cursor)) : undefined;
    cursor.take('=>');
    return { name, value: readPhrase(cursor, ',', ')') };
  };
  const isBare = !cursor.at('(') || cursor.take('(', ')');
  return {
    kind: 'call',
    path,
    args: isBare ? [] : cursor.inParentheses(() => cursor.list(readArgument)),
  };
}

function readCallStatement(cursor: Cursor): Step {
  const value = readPhrase(cursor, 'into');
  const call = asCall(cursor.sql, value) ?? cursor.fail('the call of a procedure or a function');
  return cursor.take('into') ? { kind: 'assign', target: readTarget(cursor), value, call } : call;
}

function readSql(cursor: Cursor): Step {
  if (cursor.at('select') || cursor.at('with')) {
    const list = readPhrase(cursor, 'into');
    if (!cursor.at('into')) cursor.fail('INTO, which a SELECT in a block needs');
    const into = readTargets(cursor);
    return { kind: 'sql', text: [...list, ...readPhrase(cursor)], into };
  }
  const statement = readPhrase(cursor, 'returning', 'return');
  const returning = cursor.at(';') ? [] : readPhrase(cursor, 'into');
  return { kind: 'sql', text: [...statement, ...returning], into: readTargets(cursor) };
}

function readDynamic(cursor: Cursor): Dynamic {
  const text = readPhrase(cursor, 'into', 'using', 'returning', 'return');
  const into = readTargets(cursor);
  const readArgument = (): Dynamic['using'][number] => {
    const [isIn, isOut] = [cursor.take('in'), cursor.take('out')];
    const value = isOut ? [readTarget(cursor)] : readPhrase(cursor, ',', 'returning', 'return');
    return { isIn: isIn || !isOut, isOut, value };
  };
  const using = cursor.take('using') && !cursor.at(';') ? cursor.list(readArgument) : [];
  const returned = cursor.take('returning') || cursor.take('return') ? readTargets(cursor) : [];
  using.push(...returned.map((target) => ({ isIn: false, isOut: true, value: [target] })));
  return { kind: 'dynamic', text, into, using };
}

function readBranches(
  cursor: Cursor,
  next: string,
  end: string,
  test: (phrase: Phrase) => Phrase,
): Branch[] {
  const branches: Branch[] = [];
  do {
    const condition = test(readPhrase(cursor, 'then'));
    cursor.expect('then');
    branches.push({ condition, steps: readSteps(cursor) });
  } while (cursor.take(next));
  if (cursor.take('else')) branches.push({ steps: readSteps(cursor) });
  cursor.expect('end');
  cursor.expect(end);
  return branches;
}

function readIf(cursor: Cursor): Step {
  return { kind: 'if', branches: readBranches(cursor, 'elsif', 'if', (condition) => condition) };
}

/** In `CASE x WHEN 1`, each branch's condition becomes `x = 1`. */
function readCase(cursor: Cursor): Step {
  const subject = cursor.at('when') ? undefined : readPhrase(cursor, 'when');
  const equals: Token = { type: 'symbol', text: '=', word: '=', at: cursor.peek().at };
  cursor.expect('when');
  const test = (value: Phrase): Phrase => (subject ? [...subject, equals, ...value] : value);
  return { kind: 'case', branches: readBranches(cursor, 'when', 'case', test) };
}
