/** Lines for the person who started the platform. They may hold secrets, so no log gets them. */
export class Notices {
  constructor(readonly add: (line: string) => void) {}
}
