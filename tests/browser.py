"""Look at the HTML pages as a person does."""

import io

import pytesseract
from PIL import Image
from selenium import webdriver
from selenium.webdriver.common.by import By

PHONE = {"width": 360, "height": 700, "deviceScaleFactor": 1, "mobile": True}


def find(parent, selector):
    return parent.find_element(By.CSS_SELECTOR, selector)


def find_all(parent, selector):
    return parent.find_elements(By.CSS_SELECTOR, selector)


def texts(parent, selector):
    return [element.text for element in find_all(parent, selector)]


def press(browser, key):
    webdriver.ActionChains(browser).send_keys(key).perform()


def seen_in(frame):
    """What the screen shows inside a frame, as Tesseract reads it."""
    frame.parent.execute_script("arguments[0].scrollIntoView({block: 'center'})", frame)
    frame.parent.execute_script("arguments[0].style.borderColor = 'transparent'", frame)
    shot = Image.open(io.BytesIO(frame.screenshot_as_png)).convert("L")
    paper = Image.new("L", (shot.width + 40, shot.height + 40), shot.getextrema()[1])
    paper.paste(shot, (20, 20))
    return pytesseract.image_to_string(paper, config="--psm 7").strip()


def fits_a_phone(browser):
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", PHONE)
    return browser.execute_script("return document.documentElement.scrollWidth") <= PHONE["width"]
