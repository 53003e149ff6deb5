import { quoteName, type Dialect } from '../dialect.js';
import { verbOf } from '../tree/build.js';
import type * as Tree from '../tree/nodes.js';
import { pathText } from '../tree/equal.js';
import type { Expr, Item, Name, Query, Source } from '../tree/nodes.js';
import {
  printExpr,
  printJoined,
  printList,
  printSideBySide,
  type Spelling,
} from './expressions.js';
import { printLimit, printTop } from './limits.js';

/** Turns a tree into text. It changes nothing but spelling. */
export class Printer implements Spelling {
  readonly #dialect: Dialect;

  constructor(
    dialect: Dialect,
    readonly bind: Spelling['bind'],
    readonly rownum: Spelling['rownum'],
  ) {
    this.#dialect = dialect;
  }

  script({ before, statements, after }: Tree.Script): string {
    const sql = printList(statements, (statement) => this.query(statement, 'statement'), '; ');
    // SQL Server's MERGE must end with a semicolon.
    const isMerge = verbOf(statements.at(-1)) === 'merge';
    const end = isMerge && this.#dialect.writes.style === 'top' ? ';' : '';
    return (before ? `${before} ` : '') + sql + end + (after ? ` ${after}` : '');
  }

  /**
   * Column names are kept only in the role `statement`, in which views and CTEs are printed too.
   */
  query(query: Query, role: Tree.SubqueryRole): string {
    const defined = query.with ? this.#with(query.with) : '';
    switch (query.kind) {
      case 'select':
        return defined + this.#select(query, role === 'statement') + this.#ending(query);
      case 'compound': {
        const branches = printList(query.branches, (branch) => this.#branch(branch, role), ' ');
        return defined + branches + this.#ending(query);
      }
      case 'write':
        return defined + this.#write(query);
      case 'command':
        return defined + printSideBySide(query.parts, this);
    }
  }

  #clause(keyword: string, expr: Expr | undefined): string {
    return expr ? keyword + printExpr(expr, this) : '';
  }

  #names(keyword: string, names: readonly Name[] | undefined): string {
    return names ? `${keyword}(${printList(names, (name) => name.text)})` : '';
  }

  #with({ recursive, ctes }: Tree.With): string {
    const definitions = printList(ctes, (cte) => {
      const head = `${cte.name.text}${this.#names(' ', cte.columns)} as ${cte.modifier ? `${cte.modifier} ` : ''}`;
      return `${head}(${this.query(cte.query, 'statement')})${this.#clause(' ', cte.suffix)}`;
    });
    return `with ${recursive && this.#dialect.recursion.keyword ? 'recursive ' : ''}${definitions} `;
  }

  #select(block: Tree.Select, showsNames: boolean): string {
    let sql = block.hint ? `select ${block.hint} ` : 'select ';
    if (block.distinct) sql += 'distinct ';
    if (block.modifiers) sql += `${printExpr(block.modifiers, this)} `;
    sql += printTop(block, this.#dialect, this);
    sql += printList(block.items, (item) => this.#item(item, showsNames));
    sql += this.#clause(' into ', block.into);
    if (block.from.length > 0) sql += ` from ${this.#sources(block.from)}`;
    sql += this.#clause(' where ', block.where);
    if (block.groupBy.length > 0) sql += ` group by ${printJoined(block.groupBy, ', ', this)}`;
    return sql + this.#clause(' having ', block.having) + this.#clause(' window ', block.windows);
  }

  #item({ expr, alias, written }: Item, showsNames: boolean): string {
    const sql = printExpr(expr, this);
    if (alias) return `${sql} as ${alias.text}`;
    const { textNameLength } = this.#dialect;
    if (!written || !showsNames || !textNameLength || sql === written) return sql;
    // Keep the name that the text would have given. Some drivers take any `?` for a placeholder,
    // and MySQL takes no emoji in a name.
    const name = written
      .slice(0, textNameLength)
      .replace(/[?\ud800-\udfff]/g, '_')
      .trimEnd();
    return `${sql} as ${quoteName(name, this.#dialect)}`;
  }

  #branch({ operator, query, parenthesised }: Tree.Branch, role: Tree.SubqueryRole): string {
    const sql = this.query(query, operator ? 'rows' : role);
    return (operator ? `${operator} ` : '') + (parenthesised ? `(${sql})` : sql);
  }

  #ending(query: Tree.Select | Tree.Compound): string {
    const keys = printList(query.orderBy, ({ expr, direction }) =>
      direction ? `${printExpr(expr, this)} ${direction}` : printExpr(expr, this),
    );
    const sql = (keys ? ` order by ${keys}` : '') + printLimit(query, this.#dialect, this);
    return sql + this.#clause(' ', query.lock) + this.#clause(' ', query.tail);
  }

  #sources(from: readonly Source[]): string {
    return printList(from, (source) => this.#source(source), '');
  }

  #source({ joiner, prefix, relation, alias, columns, suffix, on, using }: Source): string {
    let sql = joiner === '' ? '' : joiner === ',' ? ', ' : ` ${joiner} `;
    sql += (prefix ? `${prefix} ` : '') + this.#relation(relation);
    if (alias) sql += ` as ${alias.text}${this.#names(' ', columns)}`;
    return (
      sql + this.#clause(' ', suffix) + this.#clause(' on ', on) + this.#names(' using ', using)
    );
  }

  #relation(relation: Tree.Relation): string {
    switch (relation.kind) {
      case 'table':
        return pathText(relation.path);
      case 'view':
        return `(${this.query(relation.query, 'statement')})`;
      case 'joins':
        return `(${this.#sources(relation.sources)})`;
      case 'other':
        return printExpr(relation.expr, this);
    }
  }

  #write(write: Tree.Write): string {
    const second = write.from.findIndex(({ joiner }) => joiner === 'from' || joiner === 'using');
    const split = second < 0 ? write.from.length : second;
    let sql = `${write.verb} ${write.head.length > 0 ? `${printSideBySide(write.head, this)} ` : ''}`;
    sql += (write.verb === 'delete' ? 'from ' : '') + this.#sources(write.from.slice(0, split));
    const assignments = printList(write.set, (each) =>
      printJoined([each.target, each.value], ' = ', this),
    );
    sql += (assignments ? ` set ${assignments}` : '') + this.#clause(' ', write.output);
    sql += this.#sources(write.from.slice(split)) + this.#clause(' where ', write.where);
    sql += this.#clause(' ', write.tail);
    const returned = printList(write.returning, (item) => this.#item(item, true));
    return returned ? `${sql} returning ${returned}` : sql;
  }
}
