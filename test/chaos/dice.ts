import { createHash } from 'node:crypto';

/** The same name gives the same throws, whatever else goes on. */
export class Dice {
  private throws = 0;

  constructor(private readonly name: string) {}

  below(limit: number): number {
    return (
      createHash('sha1').update(`${this.name} ${this.throws++}`).digest().readUInt32BE() % limit
    );
  }

  pick<T>(items: T[]): T {
    return items[this.below(items.length)];
  }

  shuffled<T>(items: T[]): T[] {
    const left = [...items];
    return items.map(() => left.splice(this.below(left.length), 1)[0]);
  }
}
