// Parses an expression as a flat sequence of operands and operators, which `precedence.ts` then
// structures.

import { Refusal } from '../errors.js';
import { call, term, group, isText, rownum, sequence, text } from '../tree/build.js';
import { pathText } from '../tree/equal.js';
import { Holds, type Expr, type Literal, type Name, type Text } from '../tree/nodes.js';
import type { Cursor } from './cursor.js';
import { effectOf } from './functions.js';
import * as Keywords from './keywords.js';
import { readBind, readBracketWith, readOpaquePart, readOpaqueParts } from './opaque.js';
import { wordOperators } from './operators.js';
import { COMPARATORS, structure } from './precedence.js';
import { MARKER_WORD } from './pseudocolumn.js';

/**
 * Where an expression stands, which decides where it ends. All end at a comma or a closing bracket.
 * A `clause` also ends at the next clause, an `item` there or at its alias, and a `count` at any
 * word. An `argument` takes keywords in, as in `x ORDER BY y`.
 */
type Position = 'clause' | 'item' | 'count' | 'argument';

const POSTFIX_WORDS = Keywords.words('isnull notnull asc desc preceding following');
const OTHER_ANGLE_OPERATORS = Keywords.words('<< >> <=> !< !>');
/** Oracle allows white space inside these, as in `ROWNUM < = 10`. */
const SPLIT_COMPARATORS = ['<=', '>=', '<>'].map((comparator) => [...comparator]);
const SUFFIX_SYMBOLS = Keywords.words('[ ( :: .');
const WALK_OPERATORS = Keywords.words('prior connect_by_root');
const FRAME_WORDS = Keywords.words('rows range groups');

/** Reads operands and operators in turn. Which of the two is due tells a column from a keyword. */
export function readExpression(cursor: Cursor, position: Position = 'clause'): Expr {
  const parts: Expr[] = [];
  let operandDue = true;
  while (!atEnd(cursor, position, operandDue)) {
    if (cursor.peek().type === 'hint') readInlineHint(cursor);
    else operandDue = operandDue ? !readOperand(cursor, parts) : readOperator(cursor, parts);
  }
  if (parts.length === 0 || (operandDue && position !== 'argument')) cursor.fail('an expression');
  return structure(parts, cursor.syntax);
}

/** A hint means nothing inside an expression, but MySQL's executable comments do. */
function readInlineHint(cursor: Cursor): void {
  if (!cursor.peek().text.startsWith('/*+')) cursor.fail('SQL outside of a comment');
  cursor.next();
}

function atEnd(cursor: Cursor, position: Position, operandDue: boolean): boolean {
  if (cursor.atCloser() || cursor.at(',')) return true;
  if (position === 'argument') return false;
  if (operandDue) return cursor.atAny(Keywords.RESERVED);
  if (position === 'count') return cursor.peek().type === 'word';
  return cursor.atClause() || (position === 'item' && atAlias(cursor));
}

function atAlias(cursor: Cursor): boolean {
  const { type, word } = cursor.peek();
  const isName = cursor.atName() || (type === 'string' && !cursor.syntax.postgres);
  const isLast = cursor.atCloser(1) || cursor.at(',', 1) || cursor.atClause(1);
  const isOperator = POSTFIX_WORDS.has(word) || word === 'and' || word === 'or';
  return isName && isLast && !isOperator;
}

/** Adds an operand to `parts`. Returns false if it read only a prefix, such as NOT or a sign. */
function readOperand(cursor: Cursor, parts: Expr[]): boolean {
  const { type, word, at } = cursor.peek();
  const bind = readBind(cursor);
  if (bind) parts.push(bind);
  else if (type === 'number' || type === 'string') parts.push(readLiteral(cursor, type));
  else if (word === 'null') parts.push(readLiteral(cursor, 'null'));
  else if (word === '(' || word === '[') parts.push(readBracket(cursor));
  else if (word === 'case') parts.push(cursor.nested(() => readCase(cursor)));
  else if (cursor.take('*')) parts.push({ kind: 'star', holds: Holds.nothing, path: [], at });
  else if (atTypedLiteral(cursor)) parts.push(readTypedLiteral(cursor));
  else if (cursor.syntax.oracle && WALK_OPERATORS.has(word)) parts.push(readWalkOperator(cursor));
  else if (cursor.at('next') && cursor.at('value', 1)) parts.push(readNextValue(cursor));
  else if (atNamedOperator(cursor)) {
    parts.push(readNamedOperator(cursor));
    return false;
  } else if (type === 'symbol' || atPrefix(cursor) || (word === '' && cursor.peek().text === '?')) {
    parts.push(text(cursor.operator()));
    return false;
  } else if (cursor.atName()) parts.push(readNamed(cursor));
  else parts.push(valueText(cursor.next().text));
  return true;
}

/** PRIOR and CONNECT_BY_ROOT bind as tightly as a sign, so each is read as a call. */
function readWalkOperator(cursor: Cursor): Expr {
  const { text: written, at } = cursor.next();
  const operand: Expr[] = [];
  cursor.nested(() => {
    while (!readOperand(cursor, operand));
  });
  return call({ ...text(written), at }, Holds.nothing, [group([sequence(operand)])]);
}

function readNextValue(cursor: Cursor): Expr {
  const { at } = cursor.peek();
  if (!cursor.take('next', 'value', 'for')) cursor.fail('NEXT VALUE FOR');
  cursor.path();
  return call(text(cursor.textSince(at)), Holds.unknownCall, []);
}

function atPrefix(cursor: Cursor): boolean {
  const { word } = cursor.peek();
  if (word === 'order' || word === 'partition') return cursor.at('by', 1);
  return Keywords.PREFIX_WORDS.has(word) || Keywords.RESERVED.has(word);
}

/** An operand that is only text. It is wrapped, since bare text reads as an operator. */
function valueText(written: string): Expr {
  return term([text(written)]);
}

/** Adds what follows an operand to `parts`. Returns true if another operand must come next. */
function readOperator(cursor: Cursor, parts: Expr[]): boolean {
  const { type, word, at } = cursor.peek();
  if (parts.at(-1)?.kind === 'rownum') refuseUnknownComparator(word, at);
  if (cursor.extension?.afterOperand(cursor, parts)) return false;
  if (SUFFIX_SYMBOLS.has(word)) {
    parts.push(readSuffixes(cursor, parts.pop()!));
    return false;
  }
  if (
    word === 'as' ||
    FRAME_WORDS.has(word) ||
    word === 'using' ||
    word === 'nulls' ||
    atSearchMode(cursor)
  ) {
    // The rest of the argument is a type, a window frame or the like.
    parts.push(cursor.nextText(), ...readOpaqueParts(cursor, () => cursor.at(',')));
    return false;
  }
  const split = SPLIT_COMPARATORS.find((halves) => cursor.take(...halves));
  if (split) {
    parts.push(text(split.join('')));
    return true;
  }
  if (word === 'collate') {
    parts.push(cursor.nextText(), text(pathText(cursor.path())));
    return false;
  }
  if (atNamedOperator(cursor)) {
    parts.push(readNamedOperator(cursor));
    return true;
  }
  const spelled = wordOperators(cursor.syntax).find((each) => cursor.take(...each));
  if (spelled) {
    parts.push(text(cursor.textSince(at)));
    return true;
  }
  const isValue = type === 'number' || word === 'rownum' || word === MARKER_WORD;
  if (isValue || cursor.slots.has(cursor.peek())) cursor.fail('an operator');
  // PostgreSQL joins two strings only across a line break.
  const gap = type === 'string' && cursor.syntax.postgres ? '\n' : '';
  parts.push(text(gap + cursor.operator()));
  if (word === 'is') {
    if (cursor.at('not')) parts.push(cursor.nextText());
    const tested = cursor.takeAll(Keywords.TEST_WORDS);
    if (tested.length > 0) parts.push(valueText(tested.join(' ')));
    return tested.length === 0;
  }
  const staysAfterOperand = POSTFIX_WORDS.has(word) || type === 'string';
  return !staysAfterOperand && !(word === 'not' && !cursor.at('null'));
}

/** The end of MySQL's `AGAINST ('text' IN BOOLEAN MODE)`. */
function atSearchMode(cursor: Cursor): boolean {
  return cursor.at('in') ? cursor.at('mode', 2) || cursor.at('mode', 3) : cursor.at('expansion', 2);
}

/** PostgreSQL's `OPERATOR(schema.+)`. */
export function atNamedOperator(cursor: Cursor): boolean {
  return !!cursor.syntax.postgres && cursor.at('operator') && cursor.at('(', 1);
}

export function readNamedOperator(cursor: Cursor): Text {
  const { at } = cursor.next();
  readOpaquePart(cursor);
  return text(cursor.textSince(at));
}

function refuseUnknownComparator(word: string, at: number): void {
  if (/^[<>=!]+$/.test(word) && !COMPARATORS.has(word) && !OTHER_ANGLE_OPERATORS.has(word)) {
    const message = `"${word}" is not an operator. Compare ROWNUM with =, <>, !=, <, <=, > or >=.`;
    throw new Refusal('INVALID_OPERATOR', message, at);
  }
}

/** Subscripts, casts and fields, which bind tighter than any operator. */
function readSuffixes(cursor: Cursor, operand: Expr): Expr {
  const parts = [operand];
  while (cursor.atAny(SUFFIX_SYMBOLS)) {
    if (cursor.at('[') || cursor.at('(')) {
      parts.push(readBracket(cursor));
      continue;
    }
    const isCast = cursor.at('::');
    parts.push(cursor.nextText(), readOpaquePart(cursor));
    while (isCast && cursor.atAny(Keywords.TYPE_WORDS)) {
      parts.push(readOpaquePart(cursor));
    }
  }
  return term(parts);
}

function readLiteral(cursor: Cursor, type: Literal['type']): Literal {
  const token = cursor.next();
  return { kind: 'literal', holds: Holds.nothing, type, text: token.text, at: token.at };
}

function atTypedLiteral(cursor: Cursor): boolean {
  const { type, word } = cursor.peek();
  const after = cursor.peek(1);
  if (cursor.syntax.postgres && type === 'word' && !atPrefix(cursor)) {
    // On PostgreSQL any type name can stand before a string.
    let ahead = 1;
    while (cursor.atAny(Keywords.TYPE_WORDS, ahead)) ahead++;
    if (cursor.peek(ahead).type === 'string') return true;
  }
  if (!Keywords.LITERAL_TYPES.has(word) && !(cursor.syntax.mysql && /^_\w+$/.test(word))) {
    return false;
  }
  if (after.type === 'string') return true;
  const isAmount = after.type === 'number' || cursor.slots.has(after);
  return cursor.at('interval') && (isAmount || !!cursor.syntax.mysql);
}

/** `DATE '2020-01-01'`, or `INTERVAL n DAY`, whose amount may be an expression. */
function readTypedLiteral(cursor: Cursor): Expr {
  const parts: Expr[] = [cursor.nextText()];
  parts.push(...cursor.takeAll(Keywords.TYPE_WORDS).map(text));
  const atUnit = (): boolean => Keywords.TIME_UNITS.test(cursor.peek().word);
  cursor.nested(() => {
    while (!readOperand(cursor, parts));
    while (
      cursor.syntax.mysql &&
      isText(parts[0], 'interval') &&
      /^[-+*/]$/.test(cursor.peek().word)
    ) {
      parts.push(cursor.nextText());
      while (!readOperand(cursor, parts));
    }
  });
  while (isText(parts[0], 'interval') && atUnit()) parts.push(readOpaquePart(cursor));
  return term(parts);
}

function readBracket(cursor: Cursor, readFirst?: () => Expr): Expr {
  return readBracketWith(cursor, () => {
    const entries = [readFirst?.() ?? readExpression(cursor, 'argument')];
    while (cursor.take(',')) entries.push(readExpression(cursor, 'argument'));
    return entries;
  });
}

function readCase(cursor: Cursor): Expr {
  const parts: Expr[] = [cursor.nextText()];
  while (!cursor.at('end')) {
    if (['when', 'then', 'else'].includes(cursor.peek().word)) parts.push(cursor.nextText());
    else if (parts.length > 1) cursor.fail('"END"');
    parts.push(readExpression(cursor));
  }
  parts.push(cursor.nextText());
  return term(parts);
}

/** A column, a `t.*`, a call, or ROWNUM. */
function readNamed(cursor: Cursor): Expr {
  const { word, at } = cursor.peek();
  const path = cursor.path();
  if (cursor.take('.', '*')) return { kind: 'star', holds: Holds.column, path, at };
  const isOptional = cursor.take('(', '+', ')') || undefined;
  if (cursor.at('(')) return readCall(cursor, path);
  if (path.length === 1) {
    if (word === 'rownum' || word === MARKER_WORD) return rownum(at, word === MARKER_WORD);
    if (Keywords.VALUE_WORDS.has(word)) return valueText(path[0]!.text);
  }
  return {
    kind: 'column',
    holds: Holds.column,
    path: path.slice(0, -1),
    name: path.at(-1)!,
    isOptional,
  };
}

function readCall(cursor: Cursor, path: readonly Name[]): Expr {
  const name = { ...text(pathText(path)), at: path[0]!.at };
  const readKeyword = (): Expr => {
    const keyword = cursor.nextText();
    return cursor.at('from') ? sequence([keyword, readExpression(cursor, 'argument')]) : keyword;
  };
  const isKeywordFirst =
    (cursor.syntax.oracle ? name.word === 'extract' : Keywords.KEYWORD_FIRST.has(name.word)) &&
    cursor.peek(1).type === 'word' &&
    (cursor.at('from', 2) ||
      (cursor.at(',', 2) && !(cursor.syntax.mysql && name.word === 'datediff')));
  const args = readBracket(cursor, isKeywordFirst ? readKeyword : undefined);
  const parts = [args, ...(cursor.extension?.afterArguments(cursor, name.word) ?? [])];
  let effect = effectOf(name.word, args.kind === 'group' ? args.parts.length : 1);

  for (;;) {
    if (cursor.at('within') && cursor.at('group', 1)) parts.push(cursor.nextText());
    else if (cursor.at('nulls', 1) && cursor.at('over', 2)) {
      parts.push(readOpaquePart(cursor), readOpaquePart(cursor));
      continue;
    } else if (!cursor.at('filter') || !cursor.at('(', 1)) break;
    parts.push(cursor.nextText(), readBracket(cursor));
    effect = Holds.aggregate;
  }
  if (cursor.at('over') && (cursor.at('(', 1) || cursor.atName(1))) {
    parts.push(cursor.nextText());
    const isEmpty = cursor.at('(') && cursor.at(')', 1);
    parts.push(cursor.at('(') ? readWindow(cursor) : cursor.nextText());
    effect = Holds.window | (isEmpty ? 0 : Holds.sortingWindow);
  }
  return call(name, effect, parts);
}

/** A window's definition, which may open with the name of another or with its frame. */
export function readWindow(cursor: Cursor): Expr {
  return readBracket(cursor, () => {
    const atKeys = (): boolean => cursor.at('by', 1);
    const opening = readOpaqueParts(cursor, atKeys);
    return sequence(atKeys() ? [...opening, readExpression(cursor, 'argument')] : opening);
  });
}
