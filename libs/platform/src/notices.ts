/** Lines for the person who started the platform. They may hold secrets, so no log gets them. */
export class Notices {
  readonly lines: string[] = [];

  add(line: string): void {
    this.lines.push(line);
  }
}
