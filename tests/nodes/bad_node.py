"""A node with the fault that its argument names. Without one, each timeout commits a block."""

import json
import os
import subprocess
import sys
import time

FAULT = sys.argv[1] if len(sys.argv) > 1 else ""
ODD_TEXT = "\x1b[31m</script><b>"


def effects_of(request, replica):
    if request["op"] == "start":
        return [{"set_timer": "t", "after": 1}]
    if request["op"] == "timer":
        replica["height"] += 1
        height = replica["height"]
        block = f"{ODD_TEXT}{replica['id']}" if FAULT == "odd-text" else f"b{height}"
        return [{"set_timer": "t", "after": 0 if FAULT == "no-time" else 1},
                {"send": os.getpid() if FAULT == "random" else height, "label": block,
                 "to": [9] if FAULT == "stranger" else None},
                {"commit": block, "height": 1 if FAULT == "no-time" else height}
                if FAULT != "no-time" else {"unknown": 1}]
    if FAULT == "twins-die" and request["instance"] >= 4:
        sys.exit(1)
    if FAULT == "twins-flood" and request["instance"] >= 4 and request["op"] == "receive":
        return [{"send": 0, "to": [replica["id"]]}] * 2
    if request["op"] == "receive" and request["message"] == 2 and replica["id"] == 1:
        if FAULT == "dies":
            sys.exit(f"a second block {ODD_TEXT}")
        if FAULT == "hangs":
            time.sleep(1000)
        if FAULT == "fails":
            return [{"fail": "a second block"}]
    return [{"store": 0}] * 10_001 if FAULT == "many-effects" else []


def main():
    if FAULT == "spawns":
        with open("pids", "a") as pids:
            print(os.getpid(), subprocess.Popen(["sleep", "1000"]).pid, file=pids)
    replicas = {}
    for line in sys.stdin:
        request = json.loads(line)
        reply = {"version": 2 if FAULT == "newer" else 1, "name": ODD_TEXT}
        if request["op"] == "start":
            replicas[request["instance"]] = {"id": request["replica"], "height": 0}
        if request["op"] == "timer" and FAULT == "prose":
            print("Timer fired!")
        if request["op"] != "hello":
            reply = {"effects": effects_of(request, replicas[request["instance"]])}
        print(json.dumps(reply), flush=True)


main()
