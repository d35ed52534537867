import { Body, Controller, Delete, Get, Param, Post } from '@nestjs/common';
import { AdminApi, NeedsLogin } from '#access';
import { Audited } from '#audit';
import {
  type ConfirmInput,
  type DeviceAnswer,
  type EnrolAnswer,
  type EnrolInput,
  InvalidInput,
  type List,
  NotFound,
  Problem,
  type ProofInput,
  type RecoveryCodesAnswer,
  confirmInput,
  deviceAnswer,
  enrolAnswer,
  enrolInput,
  listSchema,
  proofInput,
  recoveryCodesAnswer,
  wholeList,
} from '#contracts';
import { Answers } from '#platform';
import { type Call, Calling } from '../directory/call.js';
import { OwnAccount } from '../login/own-account.js';
import { Tickets } from '../login/tickets.js';
import { SecurityStore } from '../store/security-store.js';
import { putLoggedOut } from '../users/user-docs.js';
import { CHALLENGE_MS, type Challenge, Challenges } from './challenges.js';
import { hashMailCode, hashRecoveryCode, newRecoveryCodes, newTotp, stepOf } from './codes.js';

@AdminApi('profile')
@Controller('admin/api/me')
export class SecondFactorController {
  constructor(
    private readonly store: SecurityStore,
    private readonly account: OwnAccount,
    private readonly tickets: Tickets,
    private readonly challenges: Challenges,
  ) {}

  @Post('second-factor')
  @NeedsLogin()
  @Answers(200, 'Begin to set up a second factor; it counts once it is confirmed', enrolAnswer)
  async enrol(
    @Calling() call: Call,
    @Body({ schema: enrolInput }) { method, password }: EnrolInput,
  ): Promise<EnrolAnswer> {
    const user = await this.account.proved(call, password);
    if (method === 'mail') return { challenge: await this.challenges.byMail('enrolment', user) };
    const { secret, uri } = newTotp(user.username);
    const challenge = await this.tickets.issue('enrolment', user, CHALLENGE_MS, () => ({ secret }));
    return { challenge, secret, uri };
  }

  @Post('second-factor/confirm')
  @NeedsLogin()
  @Answers(200, 'Confirm it with a first code; your other sessions end', recoveryCodesAnswer)
  async confirm(
    @Calling() call: Call,
    @Body({ schema: confirmInput }) { challenge, code }: ConfirmInput,
  ): Promise<RecoveryCodesAnswer> {
    const user = await this.account.of(call);
    const found = await this.tickets.withUser<Challenge>('enrolment', challenge);
    if (found?.user._id !== user._id)
      throw InvalidInput.at('challenge', 'Is unknown or has expired');
    const { secret, mailCodeHash } = found.ticket.data;
    const byMail = mailCodeHash === hashMailCode(challenge, code) ? 0 : null;
    const usedStep = await this.challenges.counted(user, () =>
      Promise.resolve(secret ? stepOf(secret, code) : byMail),
    );
    if (usedStep === null) throw InvalidInput.at('code', 'Is wrong');

    const recoveryCodes = newRecoveryCodes();
    const recoveryHashes = recoveryCodes.map(hashRecoveryCode);
    const factor = { method: secret ? 'totp' : 'mail', secret, usedStep, recoveryHashes } as const;
    await this.account.change(call, user, 'set-second-factor', (change, stored) =>
      putLoggedOut(change, { ...stored, factor }, call.actor.request?.token.id),
    );
    return { recoveryCodes };
  }

  @Post('second-factor/recovery-codes')
  @NeedsLogin()
  @Answers(200, 'Replace your recovery codes', recoveryCodesAnswer)
  async renew(
    @Calling() call: Call,
    @Body({ schema: proofInput }) { password }: ProofInput,
  ): Promise<RecoveryCodesAnswer> {
    const user = await this.account.proved(call, password);
    const recoveryCodes = newRecoveryCodes();
    await this.account.change(call, user, 'renew-recovery-codes', (change, stored) => {
      if (!stored.factor) throw new Problem(409, 'no-second-factor', 'You have no second factor.');
      const factor = { ...stored.factor, recoveryHashes: recoveryCodes.map(hashRecoveryCode) };
      return change.putUser({ ...stored, factor });
    });
    return { recoveryCodes };
  }

  @Post('second-factor/remove')
  @NeedsLogin()
  @Answers(204, 'Turn your second factor off')
  async remove(
    @Calling() call: Call,
    @Body({ schema: proofInput }) { password }: ProofInput,
  ): Promise<void> {
    const user = await this.account.proved(call, password);
    await this.account.change(call, user, 'remove-second-factor', (change, stored) =>
      putLoggedOut(change, { ...stored, factor: undefined }, call.actor.request?.token.id),
    );
  }

  @Get('devices')
  @NeedsLogin()
  @Answers(200, 'List your trusted devices', listSchema('devices', deviceAnswer))
  async devices(@Calling() call: Call): Promise<List<'devices', DeviceAnswer>> {
    const { _id: userId, credentials } = await this.account.of(call);
    const filter = { kind: 'device', userId, credentials, expiresAt: { $gt: new Date() } } as const;
    const found = await this.store.tickets.find(filter, { sort: { createdAt: -1 } }).toArray();
    const rows = found.map(({ _id: id, data, createdAt, expiresAt }) => ({
      id,
      name: (data as { name: string }).name,
      createdAt: createdAt.toISOString(),
      expiresAt: expiresAt.toISOString(),
    }));
    return wholeList('devices', rows);
  }

  @Delete('devices/:id')
  @NeedsLogin()
  @Audited('device', 'forget')
  @Answers(204, 'Stop trusting a device')
  async forget(@Calling() call: Call, @Param('id') id: string): Promise<void> {
    const { _id: userId } = await this.account.of(call);
    const { deletedCount } = await this.store.tickets.deleteOne({
      _id: id,
      kind: 'device',
      userId,
    });
    if (deletedCount === 0) throw new NotFound(`You have no device "${id}".`);
  }
}
