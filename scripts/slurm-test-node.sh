#!/bin/sh
# Starts or stops a one-node Slurm on loopback, for the tests. It needs root, and Debian's slurm-wlm and munge.
# Its key, sockets, state and logs all lie in one folder, so it touches no Slurm that the machine may have.
set -eu

dir=${HELMWAVE_SLURM_DIR:-/tmp/helmwave-slurm}
port=${HELMWAVE_SLURM_PORT:-16817}
export SLURM_CONF="$dir/slurm.conf"
PATH=$PATH:/usr/sbin

# A number left by an earlier boot may now belong to another program.
is_running() {
  [ -s "$dir/$1.pid" ] && grep -qsF "$dir" "/proc/$(cat "$dir/$1.pid")/cmdline"
}

stop() {
  if is_running slurmctld; then scancel --user="$(id -un)" || true; fi
  for daemon in slurmd slurmctld munged; do
    is_running $daemon || continue
    kill "$(cat "$dir/$daemon.pid")"
    for _ in $(seq 100); do is_running $daemon && sleep 0.1 || break; done
  done
  if [ -f "$SLURM_CONF" ]; then rm -rf "$dir"; fi
}

write_configuration() {
  host=$(hostname -s)
  cat >"$SLURM_CONF" <<END
ClusterName=helmwave-test
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$dir/munge.socket
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
ReturnToService=2
KillWait=5
StateSaveLocation=$dir/state
SlurmdSpoolDir=$dir/spool
SlurmctldPidFile=$dir/slurmctld.pid
SlurmdPidFile=$dir/slurmd.pid
SlurmctldLogFile=$dir/slurmctld.log
SlurmdLogFile=$dir/slurmd.log
NodeName=$host NodeAddr=127.0.0.1 CPUs=2 RealMemory=4096
PartitionName=test Nodes=ALL Default=YES MaxTime=INFINITE State=UP
END
}

start() {
  if [ "$(id -u)" != 0 ]; then echo 'The test node needs root.' >&2; exit 1; fi
  if is_running munged && is_running slurmctld && is_running slurmd; then return; fi
  stop
  mkdir -m 755 "$dir" "$dir/state" "$dir/spool"
  write_configuration
  (umask 077 && head -c 128 /dev/urandom >"$dir/munge.key")
  munged --key-file="$dir/munge.key" --socket="$dir/munge.socket" --pid-file="$dir/munged.pid" \
    --log-file="$dir/munged.log" --seed-file="$dir/munged.seed"
  slurmctld -f "$SLURM_CONF"
  slurmd -f "$SLURM_CONF"
  for _ in $(seq 120); do
    if [ "$(sinfo --noheader --format=%T 2>/dev/null)" = idle ]; then return; fi
    sleep 0.5
  done
  echo 'The test node did not come up.' >&2
  tail -n 20 "$dir"/*.log >&2
  exit 1
}

case ${1:-start} in
start) start; echo "Slurm is up. To use it: export SLURM_CONF=$SLURM_CONF" ;;
stop) stop ;;
*) echo "Usage: $0 [start|stop]" >&2 && exit 2 ;;
esac
