// Ports an expression that gives a value: a literal, a bind, a name, a CASE or a subquery.

import { Refusal } from '../../errors.js';
import { holds, isText, rownum } from '../../tree/build.js';
import { ALWAYS, NEVER } from '../../tree/conditions.js';
import { Holds, type Column, type Expr, type Literal, type Term } from '../../tree/nodes.js';
import { unify } from '../convert.js';
import { ISO_DATE } from '../formats/date-model.js';
import { readDate } from '../formats/date-reading.js';
import { FUNCTIONS, isUnportedBuiltIn } from '../functions/index.js';
import { chosen } from '../functions/nulls.js';
import { withScale } from '../operations/scales.js';
import { chooseWithZone } from '../operations/zones.js';
import type { Port } from '../port.js';
import { readerValue } from '../queries/ported.js';
import { portSubquery } from '../queries/query.js';
import { bareWord, columnsIn, contentOf, isWalkColumn, partsOf, wordsOf } from '../read/parts.js';
import { isRowid, portRowid } from '../resolve/rowid.js';
import type { Scope } from '../resolve/scope.js';
import { isSame, kindOfNumber, numberText, toNumber } from '../values/scalars.js';
import { caseOf } from '../values/template.js';
import {
  EMPTY_TEXT,
  folded,
  isNull,
  literal,
  NULL,
  nullable,
  valueOf,
  whole,
  type Value,
} from '../values/value.js';
import { portArithmetic } from './arithmetic.js';
import { callByName, portCall } from './calls.js';
import { comparable } from './comparisons.js';
import { guardedResult, portCondition } from './conditions.js';
import { portInterval } from './intervals.js';
import { isSequence, portSequence } from './sequences.js';
import { decideTypeTest } from './type-tests.js';

export function portValue(expr: Expr, around: Scope): Value {
  const scope = around.at(placeOf(expr));
  const value = portByKind(expr, scope);
  if (value.kind === 'text' && !value.origin && isOfChars(expr, scope)) {
    return { ...value, isChar: true };
  }
  if (value.kind !== 'float' || value.origin) return value;
  // What is picked from a binary float, as by NVL or MAX, is as inexact as the column.
  const origin = columnsIn(expr)
    .map((each) => scope.find(each)?.field?.value.origin)
    .find((each) => each?.column.kind === 'float');
  return origin
    ? { ...value, origin: { ...origin, column: { ...origin.column, isIndexed: false } } }
    : value;
}

/** Whether Oracle takes text for a CHAR, as it does what these functions and `||` make of CHARs and literals. */
function isOfChars(expr: Expr, scope: Scope): boolean {
  const keepsType = (node: Expr): boolean =>
    node.kind === 'call'
      ? /^(?:upper|lower|concat|min|max)$/.test(node.name.word) && keepsType(node.parts[0]!)
      : node.kind === 'group' || node.kind === 'sequence'
        ? node.parts.every(keepsType)
        : node.kind === 'column'
          ? !!scope.find(node)?.field?.value.isChar
          : isText(node, '||') || (node.kind === 'literal' && node.type === 'string');
  return holds(expr, Holds.column) && keepsType(expr);
}

function portByKind(expr: Expr, scope: Scope): Value {
  const { port } = scope;
  const own = scope.intercept?.(expr, scope);
  if (own) return own;
  switch (expr.kind) {
    case 'literal':
      return portLiteral(port, expr);
    case 'bind':
      return port.input(Number(expr.slot));
    case 'rownum':
      return valueOf('integer', rownum(expr.at));
    case 'column':
      return portName(expr, scope);
    case 'call':
      return portCall(expr, scope);
    case 'sequence':
      return portArithmetic(partsOf(expr), scope);
    case 'term':
      return portTerm(expr, scope);
    case 'subquery': {
      const { subquery, columns } = portSubquery(expr, scope, 'scalar');
      return columns[0]
        ? { ...readerValue(port, columns[0].value, subquery), nullable: true }
        : nullable('unknown', subquery);
    }
    case 'group':
      if (expr.parts.length === 1 && !expr.square) return portValue(expr.parts[0]!, scope);
  }
  throw notAValue(port);
}

export function notAValue(port: Port): Error {
  return port.refusal(
    'UNREADABLE_SQL',
    "This is no value in Oracle's SQL, or one that is not ported. Look for a missing comma or operator, or put a condition in CASE WHEN ... THEN 1 ELSE 0 END.",
  );
}

/** Where a message about an expression points: at its name, or else at its last operand. */
export function placeOf(expr: Expr): number | undefined {
  if (expr.kind === 'column') return (expr.path[0] ?? expr.name).at;
  if (expr.kind === 'call') return expr.name.at;
  if (expr.kind === 'subquery') return expr.query.at;
  // A literal that a rewrite made has no place, and so has the offset 0.
  if (!('parts' in expr)) return expr.at || undefined;
  return expr.parts.reduceRight<number | undefined>((at, part) => at ?? placeOf(part), undefined);
}

function portLiteral(port: Port, written: Literal): Value {
  if (written.type === 'null') return NULL;
  if (written.type === 'string' && /^n?q?'/i.test(written.text)) {
    return contentOf(written) === '' ? EMPTY_TEXT : port.text(contentOf(written));
  }
  const number = written.type === 'number' ? toNumber(written.text) : undefined;
  if (number === undefined) throw notAValue(port);
  const kind = kindOfNumber(number);
  // With an exponent, MySQL would make it a float.
  const digits = kind === 'float' ? written.text : numberText(number)!.replace(/^\./, '0.');
  return { expr: { ...written, text: digits }, kind, nullable: false, constant: literal(number) };
}

function portName(reference: Column, scope: Scope): Value {
  const { port } = scope;
  if (isRowid(reference)) return portRowid(reference, scope);
  if (isSequence(reference, scope)) return portSequence(reference, port);
  if (reference.path.length > 0 && !scope.aliasOf(reference.path)) {
    if (scope.relations.some((each) => each.field(reference.name))) {
      const message = `No table in FROM is called ${reference.path.at(-1)!.text}. Correct the alias, or put () after a package's function.`;
      throw new Refusal('UNREADABLE_SQL', message, port.at, 904);
    }
    // No table has that name, so it is a package's function with no arguments.
    return callByName(
      [...reference.path, reference.name].map((name) => name.text).join('.'),
      [],
      port,
    );
  }
  const word = bareWord(reference) ?? '';
  if (isWalkColumn(reference) && !scope.find(reference)?.field) {
    throw port.refusal(
      'UNREADABLE_SQL',
      `${word.toUpperCase()} has a meaning only in a block with CONNECT BY. Add that, or select it in a view.`,
    );
  }
  const isSpecial = /^(?:user|uid|ora_rowscn|(?:db|session)timezone|sys_guid)$/.test(word);
  return isSpecial && !scope.find(reference)?.field
    ? callByName(word, [], port)
    : scope.column(reference);
}

function portTerm(term: Term, scope: Scope): Value {
  const { port } = scope;
  const [first, second, ...rest] = term.parts;
  const word = wordsOf([first!]);
  if (word === 'case') return portCase(term.parts.slice(1, -1), scope);
  if (!second && first!.kind === 'text') {
    if (FUNCTIONS.has(word) || isUnportedBuiltIn(word)) return callByName(word, [], port);
    if (word === 'true' || word === 'false') {
      return port.boolean(whole(Number(word === 'true')));
    }
    if (word === 'default') return nullable('unknown', term);
  }
  if (isText(second, '.')) {
    const message =
      'An attribute or a method of an object is not ported. Keep its values in columns.';
    throw port.refusal('UNSUPPORTED_SYNTAX', message);
  }
  if (second?.kind !== 'literal' || second.type !== 'string') throw notAValue(port);
  if (word === 'interval') return portInterval(port, contentOf(second), wordsOf(rest));
  if (word !== 'date' && word !== 'timestamp') throw notAValue(port);
  if (word === 'timestamp' && /:[\d.]+\s*[-+A-Z]/i.test(contentOf(second))) {
    const args = [portLiteral(port, second), port.text(`${ISO_DATE} TZR`)];
    return callByName('to_timestamp_tz', args, port);
  }
  return readDate(port, portLiteral(port, second), word === 'date' ? 'YYYY-MM-DD' : ISO_DATE, word);
}

function portCase(parts: readonly Expr[], scope: Scope): Value {
  const { port } = scope;
  // The branch for another type may not even port, so it is passed over.
  const hasType = isText(parts[4], 'when')
    ? decideTypeTest(parts[1]!, (each) => portValue(each, scope))
    : undefined;
  if (hasType !== undefined) {
    return hasType ? portValue(parts[3]!, scope) : portCase(parts.slice(4), scope);
  }
  const subject = isText(parts[0], 'when') ? undefined : portValue(parts[0]!, scope);
  const tests: Value[] = [];
  const given: Value[] = [];
  const matches = (test: Value): Value => matching(port, subject, test);
  for (let index = subject ? 1 : 0; index < parts.length; index += 2) {
    const part = parts[index + 1]!;
    if (isText(parts[index], 'when')) {
      tests.push(subject ? portValue(part, scope) : portCondition(part, scope));
    } else {
      const last = isText(parts[index], 'then') ? tests.at(-1)! : undefined;
      const guards = (last ? [last] : tests)
        .filter((test) => (subject ?? test).constant && test.constant)
        .map(matches);
      given.push(
        guardedResult(
          scope,
          guards,
          (truth) => (truth === true) === !!last,
          (guarded) => portValue(part, guarded),
        ),
      );
    }
  }
  const result = chooseWithZone(given, (results) => firstTrue(port, subject, tests, results));
  const isChar =
    given.some((each) => each.isChar) && given.every((each) => each.isChar || isNull(each));
  return withScale(isChar ? { ...result, isChar } : result, given);
}

/** A WHEN of `CASE subject`, with the truth of its comparison as its constant. */
function matching(port: Port, subject: Value | undefined, test: Value): Value {
  if (!subject) return test;
  const compared = comparable(port, [subject, test], 'equality');
  return { ...test, constant: folded('=', compared, (a, b) => a !== null && isSame(a, b)) };
}

function firstTrue(
  port: Port,
  subject: Value | undefined,
  tests: readonly Value[],
  given: readonly Value[],
): Value {
  const matches = (test: Value): Value => matching(port, subject, test);
  const { kind, values: results } = unify(port, given);
  const [tested, ...searches] = subject
    ? comparable(port, [subject, ...tests], 'equality')
    : [undefined, ...tests];
  const otherwise = results[tests.length];
  // As in `WHEN :n IS NULL`, the types of the binds may have decided it.
  const open = tests.findIndex(({ expr }) => expr !== NEVER);
  if (open < 0) return otherwise ?? port.nullOf(kind);
  if (tests[open]!.expr === ALWAYS) return results[open]!;
  const expr = caseOf(
    tested,
    searches.map((each, index) => [each!, results[index]!]),
    otherwise,
  );
  const isConstant = [...tests, ...(subject ? [subject] : [])].every((each) => each.constant);
  const constant = isConstant
    ? folded('case', [...tests.map(matches), ...results], (...all) => {
        const index = all.slice(0, tests.length).indexOf(true);
        return all[tests.length + (index < 0 ? tests.length : index)] ?? null;
      })
    : undefined;
  return chosen(
    port,
    { kind, expr, nullable: !otherwise || results.some((each) => each.nullable) },
    constant,
  );
}
