"""The judge sees every finished table: does it agree with itself, is it human, is it new?"""
