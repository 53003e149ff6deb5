// Compares expressions and dotted names.

import { unwrap } from './conditions.js';
import type { Column, Expr, Name } from './nodes.js';

/**
 * Compares two expressions by their structure. False means only that they may differ. With
 * `anyBinds`, every bind matches every other.
 */
export function sameExpr(
  left: Expr,
  right: Expr,
  sameColumn = sameSpelling,
  anyBinds = false,
): boolean {
  const [a, b] = [unwrap(left), unwrap(right)];
  if (a === b || (anyBinds && a.kind === 'bind' && b.kind === 'bind')) return true;
  if (a.kind === 'column' && b.kind === 'column') return sameColumn(a, b);
  if (a.kind === 'subquery' || a.kind !== b.kind || label(a) !== label(b)) return false;
  if (!('parts' in a) || !('parts' in b)) return true;
  return (
    a.parts.length === b.parts.length &&
    a.parts.every((part, index) => sameExpr(part, b.parts[index]!, sameColumn, anyBinds))
  );
}

function sameSpelling(a: Column, b: Column): boolean {
  return a.name.key === b.name.key && pathKey(a.path) === pathKey(b.path);
}

export function pathKey(path: readonly Name[]): string {
  return path.map((name) => name.key).join('.');
}

/** A dotted name as it was written. */
export function pathText(path: readonly Name[]): string {
  return path.map((name) => name.text).join('.');
}

/** The value that distinguishes two nodes of one kind, apart from their children. */
function label(expr: Expr): string | number {
  switch (expr.kind) {
    case 'text':
      return expr.word;
    case 'literal':
      return expr.text;
    case 'bind':
      return expr.slot;
    case 'star':
      return pathKey(expr.path);
    case 'operation':
      return expr.operator;
    case 'call':
      return expr.name.word;
    default:
      return '';
  }
}
