// Oracle's REGEXP_ functions. This file translates the pattern and checks the arguments, and each
// engine's `regexps` writes the call.

import { allOf } from '../../tree/conditions.js';
import type { Expr } from '../../tree/nodes.js';
import { asText } from '../convert.js';
import type { Regexps, Search } from '../engine.js';
import { reuse } from '../operations/reuse.js';
import { emptyIfNull, textOrNull } from '../operations/texts.js';
import { asWhole } from '../operations/to-number.js';
import type { Port } from '../port.js';
import { caseWhen, sql } from '../values/template.js';
import {
  folded,
  foldedStrictly,
  isNull,
  literalOf,
  nullable,
  valueOf,
  whole,
  type Value,
} from '../values/value.js';
import { raw, strict, type Family } from './define.js';

function regexpsOf(port: Port): Regexps {
  if (port.engine.regexps) return port.engine.regexps;
  throw port.lacks(
    'A regular expression',
    'Use LIKE, INSTR, REPLACE or TRANSLATE, or match in the application.',
  );
}

/** An escape, a bracket expression or one character. An unclosed bracket takes the rest, and so is scanned once. */
const PIECE = /\\[^]|\[\^?\]?(?:\[([:=.])[^\]]{1,20}?\1\]|[^\]])*(?:\]|$)|[^]/gu;

/** Oracle's pattern in a form that both PostgreSQL and PCRE read as Oracle does. */
function respell(pattern: string, flags: string): string {
  return pattern.replace(PIECE, (piece) => {
    if (piece === '.') return flags.includes('n') ? '(?:.|\\n)' : '[^\\n]';
    // In brackets a backslash is itself.
    if (piece.length > 1 && piece[0] === '[') return piece.replaceAll('\\', '\\\\');
    // Before any other letter a backslash does nothing.
    return /^\\(?![dDwWsSAZz])[a-zA-Z]$/.test(piece) ? piece[1]! : piece;
  });
}

/** A pattern that has fewer groups than `group` becomes NULL, as that group's match is. */
function patternOf(port: Port, pattern: Value, options: Value | undefined, group = 0): Value {
  const given = (options && port.known(asText(port, options), 'the match options', 'c')) ?? '';
  if (/[^icnmx]/.test(given)) {
    throw port.refusal(
      'INVALID_FORMAT',
      `"${given}" has a letter that is no match option. Use i, c, n, m or x.`,
    );
  }
  // Of `i` and `c`, the last counts.
  const flags = given.replace(/i(?=.*c)/g, '');
  const prefix = regexpsOf(port).options(flags);
  const constant = foldedStrictly(`pattern ${flags} ${group}`, [pattern], (each) => {
    port.limitLength(each, 'regular expression');
    const groups = each.match(PIECE)!.filter((piece) => piece === '(').length;
    return groups < group ? null : prefix + respell(each, flags);
  });
  if (constant) return port.bound('text', constant, pattern.nullable || group > 0);
  // With no group in the pattern, PostgreSQL would take the whole match for the first.
  const lastGroup = group > 0 ? [port.text('()')] : [];
  return valueOf('text', port.engine.concat([port.text(prefix), pattern, ...lastGroup]), pattern);
}

/**
 * Checks and converts the arguments of a search, and refuses a pattern that the engine would match
 * differently.
 */
function searchOf(
  port: Port,
  subject: Value,
  pattern: Value,
  start = whole(1),
  occurrence = whole(1),
  options?: Value,
  { group = 0, mayReplaceAll = false } = {},
): Search {
  const knownPattern = (): string => {
    const known = port.known(pattern, 'the pattern', 'x') ?? 'x';
    port.limitLength(known, 'regular expression');
    return known;
  };
  const isLater = literalOf(occurrence) !== 1 && literalOf(occurrence) !== 0;
  if (isLater && regexpsOf(port).needsProgress && mayMatchNothing(knownPattern())) {
    throw port.lacks(
      'A later match of a pattern that can match empty text',
      'If no field is empty, write + in place of *. Otherwise split the text with INSTR and SUBSTR.',
    );
  }
  if (regexpsOf(port).hasOneGreed && pattern.constant && mixesGreed(knownPattern())) {
    throw port.lacks(
      'A pattern with both lazy and greedy quantifiers',
      'Write [^x]* in place of .*?, where x is what follows it.',
    );
  }
  return {
    subject,
    pattern: patternOf(port, pattern, options, group),
    start: inRange(port, start, 1),
    occurrence: inRange(port, occurrence, mayReplaceAll ? 0 : 1),
  };
}

/** Oracle fails on a position or an occurrence that is too small, where MariaDB would go on. */
function inRange(port: Port, count: Value, least: number): Value {
  if (Number(literalOf(count)) >= least) return count;
  const constant = folded(`from ${least}`, [count], (each) => {
    if (each === null || Number(each) >= least) return each!;
    throw port.refusal('INVALID_VALUE', `${each} is out of range here. Give ${least} or more.`);
  });
  if (constant) return port.bound('integer', constant, count.nullable, false);
  const checked = (each: Value): Expr =>
    sql`case when ${each} < ${least} then ${port.engine.fail('argument is out of range', each)} else ${each} end`;
  return valueOf('integer', reuse(port, [count], checked), count);
}

function mixesGreed(pattern: string): boolean {
  const outline = pattern.replace(PIECE, (piece) => (piece.length > 1 ? 'x' : piece));
  const quantifiers = outline.match(/(?:[*+?]|\{\d*,\d*\})\??/g) ?? [];
  return new Set(quantifiers.map((each) => /.\?$/.test(each))).size > 1;
}

/** Whether the pattern can match empty text. In doubt, the answer is yes. */
function mayMatchNothing(pattern: string): boolean {
  let outline = pattern.replace(PIECE, (piece) =>
    /^[()|*?+{},\d^$]$/.test(piece) ? piece : /^\\[AZz\d]$/.test(piece) ? '' : 'x',
  );
  const canBeEmpty = (choices: string): boolean =>
    choices
      .split('|')
      .some((choice) =>
        /^[?^$]*$/.test(choice.replace(/\+\??/g, '').replace(/[x\d,](?:[*?]|\{0[^}]*\})/g, '')),
      );
  while (/\([^()]*\)/.test(outline)) {
    outline = outline.replace(/\(([^()]*)\)/g, (_, inner: string) =>
      canBeEmpty(inner) ? 'x?' : 'x',
    );
  }
  return canBeEmpty(outline.replace(/\?(?:\*|\{[^}]*\})/g, '?'));
}

/** Like `strict`, but the match options, at index `place`, may be NULL. */
function withOptions(
  takes: string,
  gives: 'text' | 'integer',
  place: number,
  write: (port: Port, args: Value[], options: Value | undefined) => Value,
): Family[string] {
  const most = takes.split(' ').length + 1;
  return raw(2, most, (port, ...given) => {
    const [options] = given.splice(place, 1);
    return strict(takes, gives, (_, ...args) => write(port, args, options)).write(port, ...given);
  });
}

function numberIn(port: Port, value: Value | undefined, what: string): number {
  return Number((value && port.known(value, what, '0')) ?? 0);
}

export function regexpLike(port: Port, [subject, pattern, options]: readonly Value[]): Expr {
  return regexpsOf(port).matches(
    asText(port, subject!),
    patternOf(port, asText(port, pattern!), options),
  );
}

export const REGEXPS: Family = {
  regexp_substr: withOptions(
    'text text whole? whole? whole?',
    'text',
    4,
    (port, [subject, pattern, start, occurrence, wanted], options) => {
      const group = numberIn(port, wanted, 'the subexpression');
      const search = searchOf(port, subject!, pattern!, start, occurrence, options, { group });
      return textOrNull(port, regexpsOf(port).find(port, search, group));
    },
  ),
  regexp_instr: withOptions(
    'text text whole? whole? whole? whole?',
    'integer',
    5,
    (port, [subject, pattern, start, occurrence, end, wanted], options) => {
      const regexps = regexpsOf(port);
      const group = numberIn(port, wanted, 'the subexpression');
      const isEnd = numberIn(port, end, 'the return option') !== 0;
      const write = (named: Value): Expr => {
        const search = searchOf(port, named, pattern!, start, occurrence, options, { group });
        const place = regexps.locate(port, search, group);
        const length = isEnd && port.engine.length(regexps.find(port, search, group));
        const found = length ? sql`${place} + coalesce(${length}, 0)` : place;
        if (group === 0) return found;
        // A pattern with too few groups has become NULL, and Oracle gives 0 for it.
        const given = [named, pattern!, search.start, search.occurrence];
        const areGiven = allOf(given.map((each) => sql`${each} is not null`))!;
        return caseWhen(areGiven, sql`coalesce(${found}, 0)`);
      };
      return nullable(
        'integer',
        isEnd || group > 0 ? reuse(port, [subject!], write) : write(subject!),
      );
    },
  ),
  regexp_count: withOptions(
    'text text whole?',
    'integer',
    3,
    (port, [subject, pattern, start], options) =>
      nullable(
        'integer',
        reuse(port, [subject!], (named) =>
          regexpsOf(port).count(port, searchOf(port, named, pattern!, start, undefined, options)),
        ),
      ),
  ),
  regexp_replace: raw(2, 6, (port, ...given) => {
    const [subject, pattern, replacement = port.nullOf('text')] = given
      .slice(0, 3)
      .map((each) => asText(port, each)) as [Value, Value, Value?];
    const [start, occurrence = whole(0)] = given.slice(3, 5).map((each) => asWhole(port, each));
    if (isNull(subject) || isNull(pattern)) return subject;
    const write = (named: Value): Expr => {
      const search = searchOf(port, named, pattern, start, occurrence, given[5], {
        mayReplaceAll: true,
      });
      const replaced = regexpsOf(port).replace(port, search, {
        ...emptyIfNull(replacement),
        constant: replacement.constant,
      });
      return pattern.nullable
        ? sql`case when ${pattern} is null then ${named} else ${replaced} end`
        : replaced;
    };
    return textOrNull(
      port,
      pattern.nullable || start ? reuse(port, [subject], write) : write(subject),
    );
  }),
};
