import { Injectable } from '@nestjs/common';
import type { ItemDoc } from '../store.js';
import type { Handler } from './handler.js';
import { OwnerHandler } from './owner-handler.js';
import { PROJECT, ProjectHandler } from './project-handler.js';

@Injectable()
export class Handlers {
  constructor(
    private readonly owners: OwnerHandler,
    private readonly project: ProjectHandler,
  ) {}

  of({ owner }: ItemDoc): Handler {
    return owner === PROJECT ? this.project : this.owners;
  }
}
