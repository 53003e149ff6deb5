// Builds the target's SQL as a tree, from tagged templates and a few common shapes.

import {
  call,
  enclosed,
  group,
  integer,
  operation,
  sequence,
  term,
  text,
} from '../../tree/build.js';
import { allOf } from '../../tree/conditions.js';
import { Holds, type Expr, type Text } from '../../tree/nodes.js';
import type { Value } from './value.js';

/**
 * A `number` is written into the SQL, so it must be an integer of our own and never a user's value.
 */
export type Operand = Expr | Value | number;

export function exprOf(piece: Operand): Expr {
  if (typeof piece === 'number') return integer(piece);
  return 'expr' in piece ? piece.expr : piece;
}

interface TemplateShape {
  readonly texts: readonly (Text | undefined)[];
  /** For each piece, whether it stands between delimiters and so needs no parentheses. */
  readonly isDelimited: readonly boolean[];
  readonly isOperand: boolean;
}

const shapes = new WeakMap<TemplateStringsArray, TemplateShape>();

function isOneOperand(skeleton: string): boolean {
  let outline = skeleton.replace(/'[^']*'/g, '_');
  for (let last = ''; last !== outline;) {
    [last, outline] = [outline, outline.replace(/\([^()]*\)/g, '_')];
  }
  return /^(?:\w+|case\b.*\bend)$/.test(outline);
}

function shapeOf(strings: TemplateStringsArray): TemplateShape {
  const trimmed = strings.map((each) => each.replace(/\s*\n\s*/g, ' ').trim());
  return {
    // Lowering must know of a subquery, though it need not see into it.
    texts: trimmed.map((each) =>
      each
        ? { ...text(each), holds: /\((?:select|with)\b/.test(each) ? Holds.subquery : 0 }
        : undefined,
    ),
    isDelimited: trimmed.map(
      (before, index) =>
        /\bfrom$/.test(before) ||
        (/(?:[(,]|\b(?:when|then|else))$/.test(before) &&
          /^(?:[),]|(?:as|when|then|else|end)\b)/.test(trimmed[index + 1] ?? '')),
    ),
    isOperand: isOneOperand(trimmed.join('_')),
  };
}

/** The target's SQL around expressions, which get parentheses where they need them. */
export function sql(strings: TemplateStringsArray, ...pieces: Operand[]): Expr {
  const { texts, isDelimited, isOperand } = shapes.getOrInsertComputed(strings, shapeOf);
  const parts = texts.flatMap((words, index) => {
    const piece = pieces[index];
    const own = words ? [words] : [];
    if (piece === undefined) return own;
    return [...own, isDelimited[index] ? exprOf(piece) : enclosed(exprOf(piece))];
  });
  return isOperand ? term(parts) : sequence(parts);
}

export function callOf(
  name: string,
  args: readonly Operand[],
  effect: number = Holds.nothing,
): Expr {
  return call(text(name), effect, [group(args.map(exprOf))]);
}

/** Operands with one operator between each two. */
export function chain(operator: string, operands: readonly Operand[]): Expr {
  return sequence(
    operands.flatMap((each, index) => [...(index ? [text(operator)] : []), enclosed(exprOf(each))]),
  );
}

/** The entries with a comma between each two. */
export function listOf(entries: readonly Expr[]): Expr {
  return sequence(entries.flatMap((entry, index) => (index ? [text(','), entry] : [entry])));
}

export function cast(value: Operand, type: string): Expr {
  return sql`cast(${value} as ${text(type)})`;
}

/** Prints as `spelled`, but the ROWNUM rules analyse it as the simpler `means`. */
export function meaning(means: Expr, spelled: Expr): Expr {
  return { ...term([enclosed(spelled)]), means };
}

/** `CASE [subject] WHEN ... THEN ... ELSE ... END`. */
export function caseOf(
  subject: Operand | undefined,
  arms: readonly (readonly [Operand, Operand])[],
  otherwise?: Operand,
): Expr {
  return term([
    text('case'),
    ...(subject === undefined ? [] : [exprOf(subject)]),
    ...arms.flatMap(([test, result]) => [text('when'), exprOf(test), text('then'), exprOf(result)]),
    ...(otherwise === undefined ? [] : [text('else'), exprOf(otherwise)]),
    text('end'),
  ]);
}

/** `CASE WHEN test THEN result [ELSE otherwise] END`. */
export function caseWhen(test: Operand, result: Operand, otherwise?: Operand): Expr {
  return caseOf(undefined, [[test, result]], otherwise);
}

/**
 * A string literal of our own. In the target's SQL it must have no backslash, whose meaning depends
 * on a setting.
 */
export function quoted(content: string): Expr {
  const written = `'${content.replaceAll("'", "''")}'`;
  return { kind: 'literal', holds: Holds.nothing, type: 'string', text: written, at: 0 };
}

const MAX_JOINED = 100;

/** Conditions with AND or OR between them. A long list is nested, as SQLite's limit on depth needs. */
export function junction(operator: 'and' | 'or', tests: readonly Expr[]): Expr {
  if (tests.length > MAX_JOINED) {
    const middle = tests.length >> 1;
    const halves = [tests.slice(0, middle), tests.slice(middle)];
    return operation(
      operator,
      halves.map((half) => group([junction(operator, half)])),
    );
  }
  return operator === 'and' || tests.length === 1 ? allOf(tests)! : operation('or', tests);
}
