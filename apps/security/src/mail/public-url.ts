import type { Server } from 'node:http';
import { Injectable } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { Unavailable } from '#contracts';
import { Config, urlOf } from '#platform';

/** Where people reach the platform. Never from a request, whose Host would then get the link. */
@Injectable()
export class PublicUrl {
  constructor(
    private readonly config: Config,
    private readonly http: HttpAdapterHost,
  ) {}

  get origin(): string | undefined {
    const configured = this.config.env.COPPICE_PUBLIC_URL;
    if (configured) return new URL(configured).origin;
    const server = this.http.httpAdapter.getHttpServer() as Server;
    return this.config.embedded ? urlOf(server.address()) : undefined;
  }

  of(path: string): string {
    const { origin } = this;
    if (!origin) throw new Unavailable('This needs COPPICE_PUBLIC_URL to be set.');
    return origin + path;
  }
}
