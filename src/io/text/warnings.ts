import { excerpt } from './fields.js';

/** What a reader relaxed, assumed or passed over. Those of one kind become one sentence, so that the list stays short. */
export class Warnings {
  private readonly kinds = new Map<string, { subjects: string[]; count: number }>();

  /** A sentence names so many of its subjects, and counts the rest. */
  constructor(private readonly shown = 5) {}

  /** The `subject` must be short and safe to print. */
  add(what: string, subject?: string): void {
    const kind = this.kinds.get(what) ?? { subjects: [], count: 0 };
    this.kinds.set(what, kind);
    if (subject !== undefined && kind.count++ < this.shown) kind.subjects.push(subject);
  }

  addLine(what: string, line: number, text = ''): void {
    this.add(what, text === '' ? `line ${line}` : `line ${line} ('${excerpt(text)}')`);
  }

  sentences(): string[] {
    return [...this.kinds].map(([what, { subjects, count }]) =>
      count === 0 ? `${what}.` : `${what}: ${firstOfMany(subjects, count)}.`,
    );
  }
}

/** The first few of `count` things. */
export function firstOfMany(first: readonly string[], count: number): string {
  return `${first.join(', ')}${count > first.length ? ` and ${count - first.length} more` : ''}`;
}
