"""What the standard leaves to an encoder. Any choice made here gives a valid stream.

Most tools weigh a choice by one number, its cost: squared error + lambda * bits.
"""
