const MAX_ENTRIES = 500;
/** The most characters of SQL whose plans one cache holds. */
const MAX_TOTAL_LENGTH = 500_000;
/** A longer text would push most others out. An IN list of 20,000 binds is shorter. */
const MAX_ENTRY_LENGTH = 250_000;

/** A cache of plans by their SQL text. When it is full, the oldest plans are dropped. */
export class PlanCache<Plan> {
  readonly #plans = new Map<string, Plan>();
  readonly #makePlan: (sql: string) => Plan;
  #totalLength = 0;

  constructor(makePlan: (sql: string) => Plan) {
    this.#makePlan = makePlan;
  }

  get size(): number {
    return this.#plans.size;
  }

  planFor(sql: string): Plan {
    const known = this.#plans.get(sql);
    if (known) return known;
    const plan = this.#makePlan(sql);
    if (sql.length > MAX_ENTRY_LENGTH) return plan;
    this.#plans.set(sql, plan);
    this.#totalLength += sql.length;
    for (const oldest of this.#plans.keys()) {
      if (this.#plans.size <= MAX_ENTRIES && this.#totalLength <= MAX_TOTAL_LENGTH) break;
      this.#plans.delete(oldest);
      this.#totalLength -= oldest.length;
    }
    return plan;
  }
}
